export * from './clean-mask.js';
export * from './complete-traces.js';
export * from './order.js';
export * from './slit-fraction.js';
export { traceFrame } from './trace-frame.js';
export { traceOrders, type TraceOptions, type TraceSettings, type Tracing } from './trace-orders.js';
export * from './trace-wave.js';
