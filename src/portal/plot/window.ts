export { firstFrom, nearestIndex } from '../../numeric/vector/order.js';

/** The lower and the upper end of what an axis shows. */
export type Span = readonly [number, number];

/** An absent axis fits the data. */
export interface PlotWindow {
  x?: Span;
  y?: Span;
}

/** A `factor` below 1 zooms in. The point `about` stays where it is. */
export function zoomSpan([low, high]: Span, factor: number, about = (low + high) / 2): Span {
  // Rounding would leave an axis any narrower without ticks.
  if (factor < 1 && (high - low) * factor < 1e-8 * Math.abs(about)) return [low, high];
  return [about + (low - about) * factor, about + (high - about) * factor];
}

export const panSpan = ([low, high]: Span, share: number): Span => [
  low + share * (high - low),
  high + share * (high - low),
];

export function padSpan([low, high]: Span, share: number): Span {
  if (!(low <= high)) return [0, 1];
  const margin = (high - low) * share || (low === high ? Math.abs(low) * 0.05 || 1 : 0);
  return [low - margin, high + margin];
}
