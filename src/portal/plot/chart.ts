import uPlot from 'uplot';
import type { Gestures, Place } from './gestures.js';
import { drawSeries, fittingX, fittingY, type PlotCanvas, type PlotSeries } from './series.js';
import { resolveColor } from './theme.js';
import { panSpan, type PlotWindow, type Span, zoomSpan } from './window.js';

export interface PlotPoint {
  x: number;
  y: number;
}

export interface ChartOptions {
  series: readonly PlotSeries[];
  /** x is in seconds since 1970, and is labelled as UTC dates. */
  time?: boolean;
  /** Runs an axis the other way. */
  flipX?: boolean;
  flipY?: boolean;
  /** The y window for an x window, where the extremes of the data would be a poor one. */
  fitY?(x: Span): Span | undefined;
  /** Makes it a picture of this size, which zooms and pans along both axes. */
  extent?: Required<PlotWindow>;
  /** Takes over a drag that starts on something movable, and is told each point that it reaches. */
  onGrab?(point: PlotPoint, perPixel: PlotPoint): ((to: PlotPoint, ended: boolean) => void) | undefined;
  /** Draws markers over the series. It is clipped to the plotting area. */
  draw?(canvas: PlotCanvas): void;
  /** The user zoomed or panned. */
  onWindow?(window: PlotWindow): void;
  onCursor?(point: PlotPoint | undefined): void;
  /** `perPixel` is the size of a screen pixel in data units. */
  onClick?(point: PlotPoint, event: PointerEvent, perPixel: PlotPoint): void;
  /** Takes the span of x that a drag covers. Without it, or with Shift, the drag zooms or pans. */
  onSelect?(x: Span): void;
}

const FONT = '12px system-ui, sans-serif';

function tickLabels(_: uPlot, ticks: number[]): string[] {
  const largest = Math.max(...ticks.map(Math.abs));
  const tiny = largest < 1e-3 || largest >= 1e7;
  return ticks.map((tick) => {
    const rounded = Math.abs(tick) < 1e-9 * largest ? 0 : Number(tick.toPrecision(10));
    return (tiny && rounded !== 0 ? rounded.toExponential() : String(rounded)).replaceAll('-', '−');
  });
}

/** uPlot lays out the axes. The series are drawn here, because each has its own x. */
export class Chart implements Gestures {
  private readonly plot: uPlot;
  private readonly colors = new Map<string, string>();
  private window: PlotWindow = {};
  private shown: Required<PlotWindow> = { x: [0, 1], y: [0, 1] };
  private selection?: Span;
  private frame = 0;

  constructor(
    private readonly host: HTMLElement,
    private options: ChartOptions,
  ) {
    const line = { stroke: () => this.color('--line'), width: 1 };
    const axis = { stroke: () => this.color('--muted'), font: FONT, grid: line, ticks: { ...line, size: 4 }, gap: 3 };
    const size = (_: uPlot, labels: string[] | null) =>
      Math.max(52, 14 + 7 * Math.max(0, ...(labels ?? []).map(({ length }) => length)));
    this.plot = new uPlot(
      {
        width: host.clientWidth,
        height: host.clientHeight,
        padding: [8, 16, 0, 0],
        tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), 'Etc/UTC'),
        legend: { show: false },
        cursor: {
          y: false,
          drag: { x: false, y: false, setScale: false },
          points: { show: false },
          bind: { dblclick: () => null },
        },
        scales: {
          x: { time: options.time ?? false, range: () => [...this.shown.x] },
          y: { range: () => [...this.shown.y] },
        },
        axes: [
          options.time ? { ...axis, size: 40, space: 70 } : { ...axis, size: 24, space: 70, values: tickLabels },
          { ...axis, size, values: tickLabels },
        ],
        series: [{}, { paths: () => null, points: { show: false } }],
        hooks: { draw: [() => this.paint()] },
      },
      [
        [0, 1],
        [0, 1],
      ],
      host,
    );
  }

  /** The element over the plotting area. */
  get area(): HTMLElement {
    return this.plot.over;
  }

  update(options: ChartOptions): void {
    const { series, draw, fitY } = this.options;
    const flips = this.options.flipX !== options.flipX || this.options.flipY !== options.flipY;
    this.options = options;
    if (flips || series !== options.series || draw !== options.draw || fitY !== options.fitY) this.refresh();
  }

  setWindow(window: PlotWindow): void {
    this.window = window;
    this.refresh();
  }

  restyle(): void {
    this.colors.clear();
    this.plot.setSize({ width: this.host.clientWidth, height: this.host.clientHeight });
    this.refresh();
  }

  destroy(): void {
    cancelAnimationFrame(this.frame);
    this.plot.destroy();
  }

  zoom(factor: number, about: Place, vertical: boolean): void {
    const along = (axis: 'x' | 'y') => zoomSpan(this.shown[axis], factor, this.pointAt(about)[axis]);
    this.move({
      x: vertical ? this.window.x : along('x'),
      y: vertical || this.options.extent ? along('y') : this.window.y,
    });
  }

  /** An automatic y stays so, unless the step is a deliberate one up or down. */
  pan(by: Place): void {
    by = { x: this.options.flipX ? -by.x : by.x, y: this.options.flipY ? -by.y : by.y };
    const vertical = this.window.y || this.options.extent || (by.x === 0 && Math.abs(by.y) > 0.1);
    this.move({ x: panSpan(this.shown.x, by.x), y: vertical ? panSpan(this.shown.y, by.y) : undefined });
  }

  reset(): void {
    this.move({});
  }

  hover(place: Place | undefined): void {
    this.options.onCursor?.(place && this.pointAt(place));
  }

  click(place: Place, event: PointerEvent): void {
    this.options.onClick?.(this.pointAt(place), event, this.perPixel());
  }

  grab(start: Place, { shiftKey }: PointerEvent): ReturnType<Gestures['grab']> {
    const drag = shiftKey ? undefined : this.options.onGrab?.(this.pointAt(start), this.perPixel());
    if (drag) return { move: (to) => drag(this.pointAt(to), false), end: (to) => drag(this.pointAt(to), true) };
    const take = shiftKey ? (x: Span) => this.move({ x }) : this.options.onSelect;
    if (!take) return undefined;
    const spanTo = (place: Place): Span => {
      const [from, to] = [start, place].map((end) => this.pointAt(end).x);
      return [Math.min(from, to), Math.max(from, to)];
    };
    const mark = (span?: Span) => {
      this.selection = span;
      this.refresh();
    };
    return {
      move: (place) => mark(spanTo(place)),
      end: (place) => {
        mark(undefined);
        if (place.x !== start.x) take(spanTo(place));
      },
    };
  }

  private move(window: PlotWindow): void {
    this.setWindow(window);
    this.options.onWindow?.(window);
  }

  private perPixel(): PlotPoint {
    const { x, y } = this.shown;
    return { x: (x[1] - x[0]) / this.area.clientWidth, y: (y[1] - y[0]) / this.area.clientHeight };
  }

  /** The values at the left and right edges, and at the bottom and top. */
  private get edges(): Required<PlotWindow> {
    const { x, y } = this.shown;
    return { x: this.options.flipX ? [x[1], x[0]] : x, y: this.options.flipY ? [y[1], y[0]] : y };
  }

  private pointAt(place: Place): PlotPoint {
    const { x, y } = this.edges;
    return { x: x[0] + place.x * (x[1] - x[0]), y: y[0] + place.y * (y[1] - y[0]) };
  }

  private color(variable: string): string {
    const color = this.colors.get(variable) ?? resolveColor(this.host, variable);
    this.colors.set(variable, color);
    return color;
  }

  /** However many events come, it draws once a frame. */
  private refresh(): void {
    const { extent, series } = this.options;
    this.shown = { x: this.window.x ?? extent?.x ?? fittingX(series), y: this.window.y ?? extent?.y ?? this.shown.y };
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      const { x } = this.shown;
      const y = this.window.y ?? this.options.extent?.y ?? this.options.fitY?.(x) ?? fittingY(this.options.series, x);
      this.shown = { x, y };
      this.plot.scales.x.dir = this.options.flipX ? -1 : 1;
      this.plot.scales.y.dir = this.options.flipY ? -1 : 1;
      this.plot.batch(() => {
        this.plot.setScale('x', { min: x[0], max: x[1] });
        this.plot.setScale('y', { min: y[0], max: y[1] });
        this.plot.redraw(false, true);
      });
    });
  }

  private paint(): void {
    const { ctx: context, bbox } = this.plot;
    const { x, y } = this.edges;
    const [width, height] = [bbox.width / uPlot.pxRatio, bbox.height / uPlot.pxRatio];
    const canvas: PlotCanvas = {
      context,
      width,
      height,
      ...this.shown,
      toX: (value) => ((value - x[0]) / (x[1] - x[0])) * width,
      toY: (value) => ((y[1] - value) / (y[1] - y[0])) * height,
      color: (variable) => this.color(variable),
    };
    context.save();
    context.setTransform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, bbox.left, bbox.top);
    context.beginPath();
    context.rect(0, 0, width, height);
    context.clip();
    context.font = FONT;
    context.textAlign = 'left';
    context.textBaseline = 'alphabetic';
    drawSeries(canvas, this.options.series);
    this.options.draw?.(canvas);
    if (this.selection) {
      const [from, to] = this.selection.map(canvas.toX);
      context.globalAlpha = 0.15;
      context.fillStyle = this.color('--accent');
      context.fillRect(from, 0, to - from, height);
    }
    context.restore();
  }
}
