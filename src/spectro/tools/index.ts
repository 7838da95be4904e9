export * from './arc-background.js';
export * from './clean-outliers.js';
export * from './line-positions.js';
export * from './median-filter.js';
export * from './monte-carlo.js';
export * from './repair-saturation.js';
export * from './scattered-light.js';
export * from './slit-flux.js';
