import type { ComponentType } from 'preact';

export interface ViewProps {
  params: Record<string, string>;
  query: URLSearchParams;
}

export type View = ComponentType<ViewProps>;

/** Each view is fetched when it is first shown. src/api/routes/pages.ts must answer its path. */
export const ROUTES: Record<string, () => Promise<View>> = {
  '/': async () => (await import('./views/home.js')).Home,
  '/plan': async () => (await import('./plan/plan-view.js')).PlanView,
  '/nights/:id': async () => (await import('./night/night-view.js')).NightView,
  '/frames': async () => (await import('./views/frames.js')).Frames,
  '/frames/:id': async () => (await import('./views/frame.js')).FrameView,
  '/products': async () => (await import('./views/products.js')).Products,
  '/products/:id': async () => (await import('./views/product.js')).ProductView,
  '/jobs/:id': async () => (await import('./views/job.js')).JobView,
  '/recipes': async () => (await import('./views/recipes.js')).Recipes,
  '/recipes/:name': async () => (await import('./views/recipe.js')).RecipeView,
  '/trends': async () => (await import('./views/trends.js')).Trends,
  '/lines/:id': async () => (await import('./lines/lines-view.js')).LinesView,
  '/spectrum/:id': async () => (await import('./spectrum/spectrum-view.js')).SpectrumView,
  '/image/:id': async () => (await import('./image/image-view.js')).ImageView,
};
