import type { ComponentType } from 'preact';

export interface ViewProps {
  params: Record<string, string>;
  query: URLSearchParams;
}

export type View = ComponentType<ViewProps>;

/** Each view is fetched when it is first shown. src/api/routes/pages.ts must answer its path. */
export const ROUTES: Record<string, () => Promise<View>> = {
  '/': async () => (await import('./views/home.js')).Home,
};
