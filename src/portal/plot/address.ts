import { useEffect, useRef } from 'preact/hooks';
import { navigate } from '../router.js';
import type { PlotWindow, Span } from './window.js';

/** Changes the address's query in place. An empty value removes its name. */
export function setQuery(changes: Record<string, string | undefined>): void {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  const text = String(query).replaceAll('%2C', ',');
  navigate(location.pathname + (text && `?${text}`), { replace: true });
}

export function parseSpan(text: string | null): Span | undefined {
  const ends = (text ?? '').split(',').map(parseFloat);
  return ends.length === 2 && ends.every(Number.isFinite) && ends[0] < ends[1] ? [ends[0], ends[1]] : undefined;
}

export const spanText = (span?: Span): string | undefined => span?.map((end) => Number(end.toPrecision(10))).join(',');

/** Browsers limit how often an address may change. */
const SETTLE_MS = 250;

/** The props that keep a plot's window in the address, as `x` and `y`. */
export function useWindowInAddress(query: URLSearchParams): { window: PlotWindow; onWindow(window: PlotWindow): void } {
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  return {
    window: { x: parseSpan(query.get('x')), y: parseSpan(query.get('y')) },
    onWindow({ x, y }) {
      const path = location.pathname;
      clearTimeout(timer.current);
      timer.current = setTimeout(
        () => path === location.pathname && setQuery({ x: spanText(x), y: spanText(y) }),
        SETTLE_MS,
      );
    },
  };
}
