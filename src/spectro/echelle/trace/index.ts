export * from './order.js';
export { traceOrders, type TraceOptions, type TraceSettings, type Tracing } from './trace-orders.js';
