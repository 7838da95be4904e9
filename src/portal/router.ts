import { useEffect, useState } from 'preact/hooks';
import { ROUTES } from './routes.js';

const CHANGED = 'popstate';

export function navigate(url: string, { replace = false }: { replace?: boolean } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', url);
  if (!replace) scrollTo(0, 0);
  dispatchEvent(new PopStateEvent(CHANGED));
}

/** The path and query, kept up to date. */
export function useAddress(): string {
  const read = () => location.pathname + location.search;
  const [address, setAddress] = useState(read);
  useEffect(() => {
    const update = () => setAddress(read());
    addEventListener(CHANGED, update);
    return () => removeEventListener(CHANGED, update);
  }, []);
  return address;
}

export function matchRoute(path: string): { pattern: string; params: Record<string, string> } | undefined {
  for (const pattern of Object.keys(ROUTES)) {
    const match = new RegExp(`^${pattern.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`).exec(path);
    if (match) return { pattern, params: { ...match.groups } };
  }
  return undefined;
}

/** Follows a plain click on a link to a view without loading the page again. */
export function interceptLink(event: MouseEvent): void {
  const link = (event.target as Element).closest('a[href]');
  if (!link || event.defaultPrevented || event.button !== 0) return;
  if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
  if (link.hasAttribute('download') || link.hasAttribute('target')) return;
  const url = new URL(link.getAttribute('href') ?? '', location.href);
  if (url.origin !== location.origin || url.hash || !matchRoute(url.pathname)) return;
  event.preventDefault();
  navigate(url.pathname + url.search);
}
