export { LAMP_LINES, SKY_LINES, type Lamp, type Line } from './lines.js';
export type * from './options.js';
export { simulateNight, type SimulatedFrame, type SimulatedNight } from './simulate-night.js';
export type { ExposureTruth, NightTruth, ObjectTruth } from './truth.js';
export { writeNight } from './write-night.js';
