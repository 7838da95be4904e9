import { firstFrom, padSpan, type Span } from './window.js';

export interface PlotSeries {
  label: string;
  /** Rising, unless the kind is `points`. Each series has its own. */
  x: ArrayLike<number>;
  /** NaN leaves a gap. */
  y: ArrayLike<number>;
  /** Drawn as a band about a line, or as bars on points. */
  error?: ArrayLike<number>;
  /** Unset: `line`. */
  kind?: 'line' | 'steps' | 'points';
  /** A CSS variable, such as `--warning`. Unset: `--series-n` by its place. */
  color?: string;
  width?: number;
  dash?: number[];
  /** The automatic window does not try to hold it. */
  unscaled?: boolean;
}

/** What a draw hook needs. Positions are CSS pixels from the top left corner of the plotting area. */
export interface PlotCanvas {
  context: CanvasRenderingContext2D;
  width: number;
  height: number;
  x: Span;
  y: Span;
  toX(value: number): number;
  toY(value: number): number;
  /** The value of a CSS variable. */
  color(variable: string): string;
}

export const colorOf = ({ color }: PlotSeries, index: number): string => color ?? `--series-${(index % 6) + 1}`;

function indicesWithin({ x, kind }: PlotSeries, [low, high]: Span, beyond: number): Span {
  if (kind === 'points') return [0, x.length];
  return [Math.max(0, firstFrom(x, low) - beyond), Math.min(x.length, firstFrom(x, high) + beyond)];
}

export function fittingX(all: readonly PlotSeries[]): Span {
  let [low, high] = [Infinity, -Infinity];
  for (const { x, kind, unscaled } of all) {
    if (unscaled || x.length === 0) continue;
    for (const value of kind === 'points' ? Array.from(x) : [x[0], x[x.length - 1]]) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return padSpan([low, high], all.some(({ kind, unscaled }) => kind === 'points' && !unscaled) ? 0.04 : 0);
}

export function fittingY(all: readonly PlotSeries[], shown: Span): Span {
  let [low, high] = [Infinity, -Infinity];
  for (const series of all) {
    if (series.unscaled) continue;
    const { x, y } = series;
    for (let [i, end] = indicesWithin(series, shown, 1); i < end; i++) {
      if (series.kind === 'points' && (x[i] < shown[0] || x[i] > shown[1])) continue;
      if (y[i] < low) low = y[i];
      if (y[i] > high) high = y[i];
    }
  }
  return padSpan([low, high], 0.08);
}

/** Calls `visit` for each column of the screen with the extremes in it, so that no narrow line is lost. NaN: a gap. */
function eachColumn(
  { toX, x: shown }: PlotCanvas,
  series: PlotSeries,
  error: ArrayLike<number> | undefined,
  visit: (at: number, low: number, high: number, index: number) => void,
): void {
  const { x, y } = series;
  const perColumn = 1 / (Math.abs(toX(shown[0] + 1) - toX(shown[0])) * devicePixelRatio);
  for (let [i, end] = indicesWithin(series, shown, 1); i < end;) {
    const first = i;
    const limit = x[i] + perColumn;
    let [low, high] = [Infinity, -Infinity];
    do {
      const margin = error ? error[i] : 0;
      if (y[i] - margin < low) low = y[i] - margin;
      if (y[i] + margin > high) high = y[i] + margin;
    } while (++i < end && x[i] < limit);
    visit(toX(x[first]), low <= high ? low : NaN, high, first);
  }
}

function drawBand(canvas: PlotCanvas, series: PlotSeries): void {
  const { context, toY } = canvas;
  let lower: number[] = [];
  const close = () => {
    for (let k = lower.length - 2; k >= 0; k -= 2) context.lineTo(lower[k], lower[k + 1]);
    lower = [];
  };
  context.beginPath();
  eachColumn(canvas, series, series.error, (at, low, high) => {
    if (Number.isNaN(low)) return close();
    context[lower.length > 0 ? 'lineTo' : 'moveTo'](at, toY(high));
    lower.push(at, toY(low));
  });
  close();
  context.globalAlpha = 0.22;
  context.fill();
  context.globalAlpha = 1;
}

function drawLine(canvas: PlotCanvas, series: PlotSeries): void {
  const { context, toX, toY } = canvas;
  const { x, kind } = series;
  const hair = 1 / devicePixelRatio;
  const [start, end] = indicesWithin(series, canvas.x, 1);
  if (end - start > 4 * canvas.width * devicePixelRatio) {
    // Stroking a dense zigzag is slow, and bars look the same.
    let [top, bottom] = [NaN, NaN];
    eachColumn(canvas, series, undefined, (at, low, high) => {
      const [from, to] = [toY(high), toY(low)];
      const [upper, lower] = [bottom < from ? bottom : from, top > to ? top : to];
      if (!Number.isNaN(low)) context.fillRect(at - hair, upper - 0.5, 2 * hair, lower - upper + 1);
      [top, bottom] = Number.isNaN(low) ? [NaN, NaN] : [from, to];
    });
    return;
  }
  let drawing = false;
  context.beginPath();
  for (let i = start; i < end; i++) {
    const level = toY(series.y[i]);
    if (!Number.isFinite(level)) {
      drawing = false;
      continue;
    }
    const from = kind === 'steps' ? (x[Math.max(0, i - 1)] + x[i]) / 2 : x[i];
    context[drawing ? 'lineTo' : 'moveTo'](toX(from), level);
    if (kind === 'steps') context.lineTo(toX((x[Math.min(x.length - 1, i + 1)] + x[i]) / 2), level);
    drawing = true;
  }
  context.stroke();
}

function drawPoints({ context, toX, toY }: PlotCanvas, { x, y, error, width = 3 }: PlotSeries): void {
  context.lineWidth = 1;
  for (let i = 0; i < x.length; i++) {
    context.beginPath();
    context.arc(toX(x[i]), toY(y[i]), width, 0, 2 * Math.PI);
    context.fill();
    if (error) context.fillRect(toX(x[i]) - 0.5, toY(y[i] + error[i]), 1, toY(y[i] - error[i]) - toY(y[i] + error[i]));
  }
}

/** The first series ends up on top. */
export function drawSeries(canvas: PlotCanvas, all: readonly PlotSeries[]): void {
  const { context } = canvas;
  for (const [index, series] of [...all.entries()].reverse()) {
    context.strokeStyle = context.fillStyle = canvas.color(colorOf(series, index));
    context.lineWidth = series.width ?? 1;
    context.lineJoin = 'bevel';
    context.setLineDash(series.dash ?? []);
    if (series.kind === 'points') drawPoints(canvas, series);
    else {
      if (series.error) drawBand(canvas, series);
      drawLine(canvas, series);
    }
  }
  context.setLineDash([]);
}
