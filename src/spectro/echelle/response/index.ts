export * from './calculate-response.js';
export type { OrderSource } from './fit-orders.js';
export * from './match-star.js';
export { measureEfficiency, type EfficiencyOptions, type OrderEfficiency } from './measure-efficiency.js';
