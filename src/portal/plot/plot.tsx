import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import 'uplot/dist/uPlot.min.css';
import { Chart, type ChartOptions } from './chart.js';
import { navigateByKey, watchPointers } from './gestures.js';
import './plot.css';
import { colorOf } from './series.js';
import { watchTheme } from './theme.js';
import type { PlotWindow } from './window.js';

export interface PlotProps extends ChartOptions {
  /** What it shows, for a screen reader. */
  label: string;
  xLabel?: string;
  yLabel?: string;
  /** Applied whenever its numbers change. In between, the user's zooming and panning hold. */
  window?: PlotWindow;
  /** Of the canvas, as a CSS length or in pixels. Unset: 320. */
  height?: number | string;
  /** Unset: where there are several series. */
  legend?: boolean;
  /** Sees a key first. `preventDefault` keeps it from zooming or panning. */
  onKeyDown?(event: KeyboardEvent): void;
}

/** Wheel or pinch zooms (Shift: in y), a drag pans (Shift: zooms to a span), and a double click shows everything. */
export function Plot(props: PlotProps): JSX.Element {
  const { label, xLabel, yLabel, series, window = {}, height = 320, legend = series.length > 1, onKeyDown } = props;
  const host = useRef<HTMLDivElement>(null);
  const chart = useRef<Chart | undefined>(undefined);

  useLayoutEffect(() => {
    if (!host.current) return;
    const made = (chart.current = new Chart(host.current, props));
    const size = new ResizeObserver(() => made.restyle());
    size.observe(host.current);
    watchPointers(made.area, () => made);
    const unwatch = watchTheme(() => made.restyle());
    return () => {
      unwatch();
      size.disconnect();
      made.destroy();
    };
  }, []);
  useLayoutEffect(() => chart.current?.update(props));
  useLayoutEffect(() => chart.current?.setWindow(window), [window.x?.[0], window.x?.[1], window.y?.[0], window.y?.[1]]);

  return (
    <div class="plot">
      <div class="plot-head">
        <span>{yLabel}</span>
        {legend && (
          <ul class="plot-legend">
            {series.map(
              (each, index) =>
                each.label && (
                  <li key={index}>
                    <i class={each.kind} style={{ background: `var(${colorOf(each, index)})` }} />
                    {each.label}
                  </li>
                ),
            )}
          </ul>
        )}
      </div>
      <div
        ref={host}
        class="plot-canvas"
        style={{ height: typeof height === 'number' ? `${height}px` : height }}
        role="application"
        aria-roledescription="plot"
        aria-label={label}
        tabIndex={0}
        onKeyDown={(event) => {
          onKeyDown?.(event);
          if (chart.current) navigateByKey(event, chart.current);
        }}
      />
      {xLabel && <div class="plot-foot">{xLabel}</div>}
    </div>
  );
}
