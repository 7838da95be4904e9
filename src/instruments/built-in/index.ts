// Every export is a built-in profile.
export { alfosc } from './alfosc.js';
export { efosc2 } from './efosc2.js';
export { eshel } from './eshel.js';
export { fors } from './fors.js';
export { isis } from './isis.js';
export { kastBlue } from './kast-blue.js';
export { osiris } from './osiris.js';
export { sprat } from './sprat.js';
export { vimos } from './vimos.js';
