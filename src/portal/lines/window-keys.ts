import { panSpan, type PlotWindow, type Span, zoomSpan } from '../plot/window.js';

export interface Point {
  x: number;
  y: number;
}

export interface Viewport extends PlotWindow {
  flipX?: boolean;
  flipY?: boolean;
}

export const WINDOW_KEYS =
  'a m n autoscale both, x, y · j k b t left, right, bottom, top edge · l r u d shift · x y z zoom · p zoom out · c center · e expand · f g flip x, y';

const SHIFT = 0.75;

/** Undefined for an empty span, which cannot be shown. */
export const spanOf = (a: number, b: number): Span | undefined =>
  a === b ? undefined : [Math.min(a, b), Math.max(a, b)];

const around = (span: Span, centre: number, factor: number): Span =>
  zoomSpan(panSpan(span, (centre - (span[0] + span[1]) / 2) / (span[1] - span[0])), factor);

/** What the key after `w` changes, given the spans now shown. Undefined if it means nothing. `e` is the caller's. */
export function windowChange(
  key: string,
  { flipX, flipY }: Viewport,
  { x, y }: Required<PlotWindow>,
  cursor: Point,
): Viewport | undefined {
  const [left, right] = flipX ? [x[1], x[0]] : x;
  const [bottom, top] = flipY ? [y[1], y[0]] : y;
  const [across, up] = [flipX ? -SHIFT : SHIFT, flipY ? -SHIFT : SHIFT];
  const changes: Record<string, Viewport | undefined> = {
    a: { x: undefined, y: undefined },
    b: { y: spanOf(cursor.y, top) },
    c: { x: around(x, cursor.x, 1), y: around(y, cursor.y, 1) },
    d: { y: panSpan(y, -up) },
    f: { flipX: !flipX },
    g: { flipY: !flipY },
    j: { x: spanOf(cursor.x, right) },
    k: { x: spanOf(left, cursor.x) },
    l: { x: panSpan(x, -across) },
    m: { x: undefined },
    n: { y: undefined },
    p: { x: around(x, cursor.x, 2), y: around(y, cursor.y, 2) },
    r: { x: panSpan(x, across) },
    t: { y: spanOf(bottom, cursor.y) },
    u: { y: panSpan(y, up) },
    x: { x: around(x, cursor.x, 0.5) },
    y: { y: around(y, cursor.y, 0.5) },
    z: { x: around(x, cursor.x, 0.5), y: around(y, cursor.y, 0.5) },
  };
  return changes[key];
}
