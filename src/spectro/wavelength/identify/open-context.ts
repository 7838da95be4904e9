import type { LineCatalog } from '../line-list.js';
import type { Arc } from './arc.js';
import { tablesFor } from './line-table.js';
import type { Context } from './weigh.js';

/** The log odds against an emitter's being lit at a given level, when its lamp is named, not named, or none is. */
const COSTS = { named: 3, unnamed: 9, unknown: 4.5 };

/** For weighing solutions of which nothing is known. Any lamp may be lit, though those named are likelier. */
export function openContext(arc: Arc, catalog: LineCatalog, lamps: readonly string[]): Context {
  const tables = tablesFor(catalog);
  const costs = tables.emitters.map(({ lamp }) =>
    lamps.includes(lamp) ? COSTS.named : lamps.length > 0 || lamp === 'sky' ? COSTS.unnamed : COSTS.unknown,
  );
  return { arc, tables, costs };
}
