import { findColumn, type Hdu, type Header, type Table } from '../../formats/index.js';
import type { WavelengthRegion } from '../../spectro/flux/regions.js';
import { curveOf, standardFluxOf, type Curve, type FluxUnit, type StandardFlux } from '../../spectro/flux/tables.js';
import { Refusal } from '../../spectro/verdict.js';
import { requiredColumn } from './read-product.js';
import { vacuumToAir } from '../../spectro/wavelength/medium.js';

export function tablesIn(hdus: readonly Hdu[]): Table[] {
  const tables = hdus.flatMap((hdu) => (hdu.type === 'table' ? [hdu.readTable()] : []));
  if (tables.length === 0) throw new Refusal('wrong-product', 'It holds no table. Check the tags of the inputs.');
  return tables;
}

const optionalColumn = (table: Table, name: string) => findColumn(table, name) && requiredColumn(table, name);

const ANGSTROM_PER_UNIT: [RegExp, number][] = [
  [/^(|a|aa|ang.*)$/, 1],
  [/^(nm|nanomet.*)$/, 10],
  [/^(um|micro.*)$/, 1e4],
];
/** Against the unit in lower case, with only its letters, digits and minus signs. A blank unit is ESO's. */
const FLUX_UNITS: [RegExp, FluxUnit][] = [
  [/^$|^(10|1e)-16ergs?(?!.*(hz|nm|um))/, '1e-16 erg'],
  [/^flam$|^ergs?(?!.*(hz|nm|um))/, 'erg'],
  [/^jy$/, 'Jy'],
  [/^mjy$/, 'mJy'],
  [/^(ab|abmag|magab)$/, 'AB'],
];

/** A unit that is not known is refused, since a guess could be wrong by many powers of ten. */
function unitOf<Unit>(table: Table, name: string, known: [RegExp, Unit][]): Unit {
  const unit = findColumn(table, name)?.unit ?? '';
  const found = known.find(([pattern]) => pattern.test(unit.toLowerCase().replace(/[^a-z\d-]/g, '')));
  if (found) return found[1];
  throw new Refusal(
    'unknown-unit',
    `The unit "${unit}" of column ${name} is not known. Convert the table to ESO’s units.`,
  );
}

function wavelengths(table: Table, name: string): Float64Array {
  const scale = unitOf(table, name, ANGSTROM_PER_UNIT);
  return requiredColumn(table, name).map((value) => value * scale);
}

const titleAmong = (table: Table, ...titles: string[]) => titles.find((title) => findColumn(table, title)) ?? titles[0];

/** A STD_FLUX_TABLE: ESO's, CALSPEC's, or one with columns like theirs. `hints` beat what it says of itself. */
export function readStandardFlux(
  hdus: readonly Hdu[],
  hints: { unit?: FluxUnit; medium?: 'air' | 'vacuum' } = {},
): StandardFlux {
  return standardFluxIn(tablesIn(hdus)[0], hdus[0].header, hints);
}

/** The same from a table and its file's primary header. */
export function standardFluxIn(
  table: Table,
  header: Header,
  hints: { unit?: FluxUnit; medium?: 'air' | 'vacuum' } = {},
): StandardFlux {
  const waveTitle = titleAmong(table, 'WAVE', 'WAVELENGTH', 'LAMBDA');
  const fluxTitle = titleAmong(table, 'FLUX', 'ABMAG', 'MAG');
  const isCalspec = findColumn(table, fluxTitle)?.unit?.toUpperCase() === 'FLAM';
  const medium = hints.medium ?? header.string('AIRORVAC')?.toLowerCase() ?? (isCalspec ? 'vacuum' : 'air');
  const binScale = unitOf(table, findColumn(table, 'BIN')?.unit ? 'BIN' : waveTitle, ANGSTROM_PER_UNIT);
  const columns = {
    wave: wavelengths(table, waveTitle).map((at) => (medium.startsWith('vac') ? vacuumToAir(at) : at)),
    value: requiredColumn(table, fluxTitle),
    width: optionalColumn(table, 'BIN')?.map((width) => width * binScale),
    absorbed: optionalColumn(table, 'STLLR_ABSORP'),
  };
  const unit = hints.unit ?? (fluxTitle === 'FLUX' ? unitOf(table, 'FLUX', FLUX_UNITS) : 'AB');
  return { ...standardFluxOf(columns, unit), star: header.string('ESO OBS TARG NAME') };
}

/** An EXTINCT_TABLE. */
export function readExtinction(hdus: readonly Hdu[]): Curve {
  const [table] = tablesIn(hdus);
  return curveOf(
    wavelengths(table, titleAmong(table, 'WAVE', 'WAVELENGTH', 'LAMBDA')),
    requiredColumn(table, 'EXTINCTION'),
  );
}

/** The regions that a TELLURIC_CONTAMINATION table lists for a grism; undefined if it has no column for it. */
export function readTelluricRegions(hdus: readonly Hdu[], grism: string): WavelengthRegion[] | undefined {
  const [table] = tablesIn(hdus);
  const [starts, ends] = [wavelengths(table, 'START_WAVE'), wavelengths(table, 'END_WAVE')];
  const applies = optionalColumn(table, grism) ?? optionalColumn(table, `GRIS_${grism}`);
  return applies && [...starts.keys()].filter((row) => applies[row]).map((row) => [starts[row], ends[row]]);
}
