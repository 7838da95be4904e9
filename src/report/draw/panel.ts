import { Canvas, textWidth } from './canvas.js';
import { INK } from './palette.js';

export type Range = readonly [number, number];
export interface Axis {
  range: Range;
  label: string;
}
type Values = ArrayLike<number>;

export const WIDTH = 800;
export const MARGIN = { left: 64, right: 16, top: 28, bottom: 40 };
export const PLOT_WIDTH = WIDTH - MARGIN.left - MARGIN.right;

/** A canvas for panels of this height together, with a title and a key to its colours. */
export function createFigure(height: number, title: string, key: Record<string, number> = {}): Canvas {
  const canvas = new Canvas(WIDTH, MARGIN.top + height + MARGIN.bottom);
  let x = WIDTH - MARGIN.right;
  for (const [label, ink] of Object.entries(key).reverse()) {
    canvas.text(label, x, 10, 1);
    x -= textWidth(label) + 26;
    canvas.box(x + 12, 11, 10, 8, ink);
  }
  let shown = title.slice(0, 200);
  while (MARGIN.left + textWidth(shown) > x) shown = `${shown.slice(0, -4)}...`;
  canvas.text(shown, MARGIN.left, 10);
  return canvas;
}

/** The range of the finite values, and a share of it more at each end. */
export function rangeOf(values: Values, padding = 0.06): Range {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  if (low > high) return [0, 1];
  const margin = high > low ? padding * (high - low) : Math.abs(low) || 1;
  return [low - margin, high + margin];
}

/** Round values within an axis, and its label with the power of ten that they leave out. */
function ticksOf({ range: [low, high], label }: Axis, most: number) {
  const rough = (high - low) / most;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  const size = Math.floor(Math.log10(Math.max(-low, high)));
  const power = size > 4 || size < -2 ? size : 0;
  const ticks = Array.from({ length: most + 1 }, (_, k) => (Math.ceil(low / step) + k) * step)
    .filter((value) => value <= high)
    .map((value) => ({ value, text: String(Number((value / 10 ** power).toPrecision(6))) }));
  return { ticks, label: power === 0 ? label : `${label} / 1e${power}` };
}

/** One pair of axes on a figure. An x axis without a label shares that of the panel below. */
export class Panel {
  readonly top: number;

  constructor(
    readonly canvas: Canvas,
    offset: number,
    readonly height: number,
    private readonly x: Axis,
    private readonly y: Axis,
  ) {
    const top = (this.top = MARGIN.top + offset);
    const [left, bottom] = [MARGIN.left, top + height];
    const [across, up] = [ticksOf(x, 12), ticksOf(y, Math.max(4, Math.round(height / 32)))];
    for (const { value, text } of across.ticks) {
      canvas.box(this.column(value), top, 1, height, INK.grid);
      canvas.box(this.column(value), bottom, 1, 4, INK.axis);
      if (x.label) canvas.text(text, this.column(value) + 1, bottom + 7, 0.5);
    }
    for (const { value, text } of up.ticks) {
      canvas.box(left, this.row(value), PLOT_WIDTH, 1, value === 0 ? INK.zero : INK.grid);
      canvas.box(left - 4, this.row(value), 4, 1, INK.axis);
      canvas.text(text, left - 5, this.row(value) - 4, 1);
    }
    canvas.box(left - 1, top, 1, height, INK.axis);
    canvas.box(left - 1, bottom, PLOT_WIDTH + 1, 1, INK.axis);
    canvas.text(across.label, left + PLOT_WIDTH / 2, bottom + 23, 0.5);
    canvas.text(up.label, 6, top + (height >> 1), 0.5, true);
  }

  column(x: number): number {
    const { range } = this.x;
    return MARGIN.left + Math.round(((x - range[0]) / (range[1] - range[0])) * (PLOT_WIDTH - 1));
  }

  /** A value beyond the axis keeps to its edge. */
  row(y: number): number {
    const { range } = this.y;
    const share = (range[1] - y) / (range[1] - range[0]);
    return this.top + Math.round(Math.max(0, Math.min(1, share)) * (this.height - 1));
  }

  /** Joins the points, with a gap at each that is not a number. */
  line(x: Values, y: Values, ink: number): void {
    const { pixels } = this.canvas;
    // Whole numbers throughout, with -1 for a gap, keep this loop fast.
    let lastColumn = 0;
    let lastRow = -1;
    for (let i = 0; i < x.length; i++) {
      const place = this.column(x[i]);
      const drawn = place >= 0 && place < WIDTH && !Number.isNaN(y[i]);
      const column = drawn ? place | 0 : 0;
      const row = drawn ? this.row(y[i]) | 0 : -1;
      const steps = row < 0 || lastRow < 0 ? 0 : Math.max(1, Math.abs(column - lastColumn));
      for (let k = 1, from = lastRow; k <= steps; k++) {
        const to = lastRow + ((((row - lastRow) * k) / steps) | 0);
        const at = lastColumn + Math.sign(column - lastColumn) * k;
        for (let down = Math.min(from, to); down <= Math.max(from, to); down++) pixels[down * WIDTH + at] = ink;
        from = to;
      }
      lastColumn = column;
      lastRow = row;
    }
  }

  dot(x: number, y: number, ink: number, size = 3): void {
    this.canvas.box(this.column(x) - (size >> 1), this.row(y) - (size >> 1), size, size, ink);
  }

  shade(from: number, to: number, ink: number): void {
    this.canvas.box(this.column(from), this.top, this.column(to) - this.column(from) + 1, this.height, ink);
  }
}
