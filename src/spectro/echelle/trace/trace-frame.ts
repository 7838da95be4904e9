import { transposeImage } from '../../../kernels/index.js';
import type { Image } from '../../../numeric/image.js';
import { measureOrders, noOrders, surveyOrders, type TraceOptions, type Tracing } from './trace-orders.js';

/** Traces along whichever axis the orders run. With the axis `y`, x and y change places in the result. */
export function traceFrame(
  image: Image,
  options: TraceOptions & { axis?: 'x' | 'y' } = {},
): Tracing & { axis: 'x' | 'y' } {
  const { axis, ...settings } = options;
  const alongX = axis === 'y' ? undefined : surveyOrders(image, settings);
  const decided = axis === 'x' || (alongX && alongX.contrast > 50 && alongX.chains.length >= 8);
  const alongY = decided ? undefined : surveyOrders(transposeImage(image), settings);
  if (alongY && alongY.pairs > (alongX?.pairs ?? 0)) return { ...measureOrders(alongY), axis: 'y' };
  if (!alongX) throw noOrders();
  return { ...measureOrders(alongX), axis: 'x' };
}
