export type { PlotPoint } from './chart.js';
export { Plot, type PlotProps } from './plot.js';
export type { PlotCanvas, PlotSeries } from './series.js';
export { nearestIndex, padSpan, panSpan, type PlotWindow, type Span, zoomSpan } from './window.js';
