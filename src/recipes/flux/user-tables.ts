import {
  columnTitled,
  completeNumbersIn,
  decompress,
  DelimitedError,
  FitsError,
  numbersIn,
  readFits,
  readTable,
  type Column,
  type Hdu,
  type SavedTable,
} from '../../formats/index.js';
import { tableFormatOf } from '../../formats/read-table.js';
import { median } from '../../numeric/statistics.js';
import { curveOf, standardFluxOf, type Curve, type FluxUnit, type StandardFlux } from '../../spectro/flux/tables.js';
import { Refusal } from '../../spectro/verdict.js';
import { vacuumToAir } from '../../spectro/wavelength/medium.js';
import { readExtinction, readStandardFlux } from '../eso/flux-tables.js';
import type { RecipeInput } from '../recipe.js';
import type { StepContext } from '../steps/inputs.js';
import { angstromsIn, inAngstrom, WAVELENGTH_TITLE } from '../steps/user-table.js';

/** What the user says of a table. It beats what the table says of itself. */
export interface TableHints {
  unit?: FluxUnit;
  medium?: 'air' | 'vacuum';
}

/** The first that a table's heading holds is its unit. ESO's text tables name both erg and mJy, in that order. */
const UNIT_WORDS: [RegExp, FluxUnit][] = [
  [/(10|1e|e)\W{0,4}16(?!\d).{0,12}erg|erg.{0,30}(10|1e)\W{1,4}16(?!\d)/i, '1e-16 erg'],
  [/(?<![a-z])(ergs?|f_?lam(bda)?)(?![a-z])/i, 'erg'],
  [/(?<![a-z])(m ?jy|milli[ -]?j)/i, 'mJy'],
  [/(?<![a-z])(jy|janskys?)(?![a-z])/i, 'Jy'],
  [/(?<![a-z])(ab|abmag|mag|magnitudes?)(?![a-z])/i, 'AB'],
];
/** Erg/s/cm2/Angstrom, from beyond Sirius to magnitude 23. */
const PLAUSIBLE_FLUX = [1e-18, 1e-6];

const FLUX_TITLE = /^(flux|ab[_ ]?mag|mag|magnitude|f_?lam(bda)?|f_?nu)$/i;
const EXTINCTION_TITLE = /^(extinction|ext|k)$/i;
const WIDTH_TITLE = /^(bin|width|bin[_ ]?width|band[_ ]?pass|band[_ ]?width)$/i;

const labelOf = ({ name, unit = '' }: Column) => `${name} ${unit}`;

interface TextCurve {
  table: SavedTable;
  wave: Float64Array;
  /** Angstrom in the table's unit of wavelength. */
  scale: number;
  waveColumn: Column;
  valueColumn: Column;
}

/** Optical wavelengths in Angstrom, nm and micrometres lie in ranges that do not meet. */
function angstromPerUnit(wave: Float64Array): number {
  const middle = median(wave);
  return middle < 30 ? 1e4 : middle < 2000 ? 10 : 1;
}

/** Columns are found by name, or else are the first and the next. */
function withTextCurve<T>(bytes: Uint8Array, valueTitle: RegExp, use: (curve: TextCurve) => T): T {
  try {
    const table = readTable(bytes, { titles: new RegExp(`${WAVELENGTH_TITLE.source}|${valueTitle.source}`, 'i') });
    if (table.rows === 0 || table.columns.length < 2) throw new DelimitedError('There are no rows of 2 numbers.');
    const named = columnTitled(table, valueTitle);
    const waveColumn = columnTitled(table, WAVELENGTH_TITLE) ?? table.columns[table.columns[0] === named ? 1 : 0];
    const valueColumn = named ?? table.columns[table.columns.indexOf(waveColumn) + 1] ?? table.columns[0];
    const wave = completeNumbersIn(table, waveColumn);
    const scale = angstromsIn(waveColumn) ?? angstromPerUnit(wave);
    return use({ table, wave: inAngstrom(wave, scale), scale, waveColumn, valueColumn });
  } catch (error) {
    throw error instanceof DelimitedError ? new Refusal('bad-table', error.message) : error;
  }
}

function unitOfText(heading: string, value: Float64Array, width?: Float64Array): FluxUnit {
  const middle = median(value);
  if (
    /\/\s*hz|hz\W{0,2}-1|(?<![a-z])(([uµμn]|micro|nano)[ -]?j(y|anskys?)|w\s*\/?\s*m)(?![a-z])|erg.{0,20}(nm|um|μm)\b/i.test(
      heading,
    )
  )
    throw new Refusal('unknown-unit', 'Its unit is not one of AB magnitudes, Jy, mJy and erg/s/cm2/Angstrom.');
  if (middle > 0 && middle < PLAUSIBLE_FLUX[1]) return 'erg';
  const named = UNIT_WORDS.find(([words]) => words.test(heading))?.[1];
  if (named) return named;
  // IRAF's layout: wavelength, magnitude and the width of the band.
  if (width && middle > -2 && middle < 20) return 'AB';
  throw new Refusal(
    'unknown-unit',
    'It does not say what its fluxes are in. Name the unit above the numbers, or set table_unit.',
  );
}

/** The bins' widths are the column of that name, or else the last one unless the heading calls it an error. */
function widthsOf({ table, scale, waveColumn, valueColumn }: TextCurve, heading: string): Float64Array | undefined {
  const named = columnTitled(table, WIDTH_TITLE);
  if (named) return inAngstrom(numbersIn(table, named), angstromsIn(named) ?? scale);
  const last = table.columns[table.columns.length - 1];
  if (last === waveColumn || last === valueColumn || /\b(err|sigma|unc)|_err/i.test(heading)) return undefined;
  if (table.source.titled && typeof last.values[0] === 'string') return undefined;
  const widths = inAngstrom(numbersIn(table, last), scale);
  return widths.every((width) => width >= 0.5 && width <= 1000) ? widths : undefined;
}

function mediumOfText({ table, waveColumn, valueColumn }: TextCurve, heading: string): 'air' | 'vacuum' {
  const { notes, titled } = table.source;
  const titles = titled ? labelOf(waveColumn) : (notes.at(-1) ?? '');
  if (/(?<![a-z])air(?![a-z])/i.test(titles) || /\b(medium|airorvac)\W+air\b/i.test(heading)) return 'air';
  // CALSPEC's tables are known by their unit.
  return /vacuum|(?<![a-z])vac(?![a-z])/i.test(heading) || valueColumn.unit === 'FLAM' ? 'vacuum' : 'air';
}

/** Wavelength, flux and perhaps the bins' widths, from a table in any format of text. */
export function parseStandardText(bytes: Uint8Array, hints: TableHints = {}): StandardFlux {
  return withTextCurve(bytes, FLUX_TITLE, (curve) => {
    const { table, wave, valueColumn } = curve;
    const heading = [...table.source.notes, ...table.columns.map(labelOf)].join('\n').normalize('NFKC');
    const [value, width] = [numbersIn(table, valueColumn), widthsOf(curve, heading)];
    const known = value.filter(Number.isFinite);
    const namesUnit = (text: string) => UNIT_WORDS.some(([words]) => words.test(text));
    const own = labelOf(valueColumn).normalize('NFKC');
    const isFlux = /^f/i.test(valueColumn.name);
    const isEsoLayout =
      table.columns.length === 4 && width && !valueColumn.unit && !namesUnit(heading) && median(known) > 1e-3;
    const unit =
      hints.unit ??
      (isEsoLayout
        ? '1e-16 erg'
        : unitOfText(valueColumn.unit && namesUnit(own) ? own : heading, known, isFlux ? undefined : width));
    const isAir = (hints.medium ?? mediumOfText(curve, heading)) === 'air';
    const marks = columnTitled(table, /^STLLR_ABSORP$/i);
    const columns = {
      wave: isAir ? wave : wave.map(vacuumToAir),
      value,
      width,
      absorbed: marks && numbersIn(table, marks),
    };
    return { ...standardFluxOf(columns, unit), telluricFree: /free of telluric/i.test(heading) };
  });
}

export function parseExtinctionText(bytes: Uint8Array): Curve {
  return withTextCurve(bytes, EXTINCTION_TITLE, ({ table, wave, valueColumn }) =>
    curveOf(wave, numbersIn(table, valueColumn)),
  );
}

async function readEither<T>(
  input: RecipeInput,
  { pool }: StepContext,
  readers: { fits(hdus: Hdu[]): T; text(bytes: Uint8Array): T; check(table: T): string | undefined },
): Promise<T> {
  const named = (code: string, message: string) => new Refusal(code, `${input.name}: ${message}`);
  let table: T;
  try {
    const bytes = decompress(await input.read());
    table = tableFormatOf(bytes) === 'fits' ? readers.fits(readFits(bytes, { pool })) : readers.text(bytes);
  } catch (error) {
    if (error instanceof FitsError) throw named(`fits-${error.code}`, error.message);
    throw error instanceof Refusal ? named(error.code, error.message) : error;
  }
  const fault = readers.check(table);
  if (fault) throw named('unknown-unit', fault);
  return table;
}

/** What is wrong with a table whose fluxes no star can have. */
export function implausibleFlux({ wave, value }: StandardFlux): string | undefined {
  const middle = median(value.filter((_, row) => wave[row] < 25000));
  if (!(middle < PLAUSIBLE_FLUX[0] || middle > PLAUSIBLE_FLUX[1])) return undefined;
  return `Its fluxes come to ${middle.toExponential(1)} erg/s/cm2/Angstrom, which no standard star has. Check their unit.`;
}

/** A STD_FLUX_TABLE, as FITS or text. */
export function loadStandardTable(
  input: RecipeInput,
  context: StepContext,
  hints: TableHints = {},
): Promise<StandardFlux> {
  return readEither(input, context, {
    fits: (hdus) => readStandardFlux(hdus, hints),
    text: (bytes) => parseStandardText(bytes, hints),
    check: implausibleFlux,
  });
}

/** An EXTINCT_TABLE, as FITS or text. */
export function loadExtinctionTable(input: RecipeInput, context: StepContext): Promise<Curve> {
  return readEither(input, context, {
    fits: readExtinction,
    text: parseExtinctionText,
    check: ({ value }) =>
      median(value) >= 0 && median(value) < 2 ? undefined : 'Its values are not magnitudes per airmass.',
  });
}
