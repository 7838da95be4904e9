export { ActionButton, useAction } from './action.js';
export { ErrorNote, type Load, Loaded, Loading, useLoad } from './load.js';
export { Empty, Page } from './page.js';
export { Reasons, Verdict } from './verdict.js';
export { Facts, Section, Table } from './table.js';
