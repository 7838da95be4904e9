import { decodeText, DelimitedError, looksLikeFits, readUntitledColumns } from '../../formats/index.js';
import { median } from '../../numeric/statistics.js';
import { curveOf, standardFluxOf, type Curve, type FluxUnit, type StandardFlux } from '../../spectro/flux/tables.js';
import { Refusal } from '../../spectro/verdict.js';
import { vacuumToAir } from '../../spectro/wavelength/medium.js';
import { readExtinction, readStandardFlux } from '../eso/flux-tables.js';
import type { RecipeInput } from '../recipe.js';
import { withFits, type StepContext } from '../steps/inputs.js';

/** What the user says of a table. It beats what the table says of itself. */
export interface TableHints {
  unit?: FluxUnit;
  medium?: 'air' | 'vacuum';
}

/** The first that a table's heading holds is its unit. ESO's text tables name both erg and mJy, in that order. */
const UNIT_WORDS: [RegExp, FluxUnit][] = [
  [/(10|1e|e)\W{0,4}16(?!\d).{0,12}erg|erg.{0,30}(10|1e)\W{1,4}16(?!\d)/i, '1e-16 erg'],
  [/(?<![a-z])(ergs?|f_?lam(bda)?)(?![a-z])/i, 'erg'],
  [/(?<![a-z])(mjy|milli-?j)/i, 'mJy'],
  [/(?<![a-z])(jy|janskys?)(?![a-z])/i, 'Jy'],
  [/(?<![a-z])(ab|abmag|mag|magnitudes?)(?![a-z])/i, 'AB'],
];
/** Erg/s/cm2/Angstrom, from beyond Sirius to magnitude 23. */
const PLAUSIBLE_FLUX = [1e-18, 1e-6];

const isNumberRow = (line: string) => /^[\s"+\u2212.-]*\d/.test(line);

function readText(bytes: Uint8Array): { heading: string; columns: Float64Array[] } {
  const lines = decodeText(bytes).normalize('NFKC').split('\n');
  const heading = lines.slice(0, Math.max(0, lines.findIndex(isNumberRow))).join('\n');
  // The reading that gets furthest has the right number of columns, and the most telling complaint.
  const errors: DelimitedError[] = [];
  for (const count of [2, 3, 4, 5]) {
    try {
      const [wave, ...others] = readUntitledColumns(bytes, count);
      return { heading, columns: [wave, ...others] };
    } catch (error) {
      if (!(error instanceof DelimitedError)) throw error;
      errors.push(error);
    }
  }
  const lineOf = ({ message }: Error) => Number(/^Line (\d+)/.exec(message)?.[1] ?? 0);
  throw new Refusal('bad-table', errors.reduce((a, b) => (lineOf(b) > lineOf(a) ? b : a)).message);
}

/** Optical wavelengths in Angstrom, nm and micrometres lie in ranges that do not meet. */
function angstromPerUnit(wave: Float64Array): number {
  const middle = median(wave);
  return middle < 30 ? 1e4 : middle < 2000 ? 10 : 1;
}

function unitOfText(heading: string, value: Float64Array, width?: Float64Array): FluxUnit {
  const middle = median(value);
  if (/\/\s*hz|hz\W{0,2}-1|(?<![a-z])([uµμn]jy|w\s*\/?\s*m)(?![a-z])|erg.{0,20}(nm|um|μm)\b/i.test(heading))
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

/** Wavelength, flux and perhaps the bins' widths, which are the last column unless the heading calls it an error. */
export function parseStandardText(bytes: Uint8Array, hints: TableHints = {}): StandardFlux {
  const { heading, columns } = readText(bytes);
  const scale = angstromPerUnit(columns[0]);
  const wave = columns[0].map((at) => at * scale);
  const last = columns.length > 2 ? columns[columns.length - 1].map((width) => width * scale) : undefined;
  const isWidth = last?.every((width) => width >= 0.5 && width <= 1000) && !/\b(err|sigma|unc)|_err/i.test(heading);
  const width = isWidth ? last : undefined;
  const isEsoLayout = columns.length === 4 && width && !UNIT_WORDS.some(([words]) => words.test(heading));
  const unit =
    hints.unit ?? (isEsoLayout && median(columns[1]) > 1e-3 ? '1e-16 erg' : unitOfText(heading, columns[1], width));
  const titles = heading.trimEnd().split('\n').at(-1) ?? '';
  const medium = hints.medium ?? (/\bair\b/i.test(titles) || !/vacuum/i.test(heading) ? 'air' : 'vacuum');
  const table = standardFluxOf(
    { wave: medium === 'air' ? wave : wave.map(vacuumToAir), value: columns[1], width },
    unit,
  );
  return { ...table, telluricFree: /free of telluric/i.test(heading) };
}

export function parseExtinctionText(bytes: Uint8Array): Curve {
  const [wave, value] = readText(bytes).columns;
  const scale = angstromPerUnit(wave);
  return curveOf(
    wave.map((at) => at * scale),
    value,
  );
}

async function readEither<T>(
  input: RecipeInput,
  context: StepContext,
  readers: { fits: Parameters<typeof withFits<T>>[2]; text(bytes: Uint8Array): T; check(table: T): string | undefined },
): Promise<T> {
  const bytes = await input.read();
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const named = (code: string, message: string) => new Refusal(code, `${input.name}: ${message}`);
  let table: T;
  if (isGzip || looksLikeFits(bytes))
    table = await withFits({ ...input, read: async () => bytes }, context, readers.fits);
  else {
    try {
      table = readers.text(bytes);
    } catch (error) {
      throw error instanceof Refusal ? named(error.code, error.message) : error;
    }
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
