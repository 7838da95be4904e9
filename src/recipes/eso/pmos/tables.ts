import {
  columnTitled,
  completeNumbersIn,
  decompress,
  DelimitedError,
  findColumn,
  FitsError,
  numbersIn,
  placeOfRow,
  readTable,
  type SavedTable,
} from '../../../formats/index.js';
import { titlePattern } from '../../../formats/text-tables/saved-table.js';
import { mean } from '../../../numeric/statistics.js';
import {
  POLARIMETRIC_BANDS,
  type PolarimetricBand,
  type PolarimetricStandard,
  type ZeroAngleTable,
} from '../../../spectro/polarimetry/index.js';
import { Refusal } from '../../../spectro/verdict.js';
import type { RecipeInput } from '../../recipe.js';
import { angstromsIn, inAngstrom, WAVELENGTH_TITLE } from '../../steps/user-table.js';

const MOST_BYTES = 4 << 20;

/** Reads a small table, in any format. Any fault in it is refused under the file's name. */
async function withTable<T>(input: RecipeInput, titles: RegExp, read: (source: SavedTable) => T): Promise<T> {
  try {
    const bytes = decompress(await input.read());
    if (bytes.length > MOST_BYTES) throw new RangeError(`It is larger than ${MOST_BYTES >> 20} MiB.`);
    return read(readTable(bytes, { titles }));
  } catch (error) {
    if (![RangeError, DelimitedError, FitsError, Refusal].some((kind) => error instanceof kind)) throw error;
    throw new Refusal('bad-table', `${input.name} cannot serve as ${input.tag}. ${(error as Error).message}`);
  }
}

function zeroAngleColumns(source: SavedTable): Float64Array[] {
  const { rows, columns } = source;
  if (rows === 0) throw new RangeError('It has no rows.');
  const [namedWave, namedAngle] = [columnTitled(source, WAVELENGTH_TITLE), findColumn(source, 'eps_theta')];
  const other = (taken?: unknown) => (columns.length === 2 ? columns.find((column) => column !== taken) : undefined);
  const wave = namedWave ?? other(namedAngle);
  const angle = namedAngle ?? other(wave);
  if (!wave || !angle) throw new RangeError(`It has no column ${wave ? 'eps_theta' : 'lambda'}, nor just two columns.`);
  if (/^rad/i.test(angle.unit ?? '')) throw new RangeError('Its angles must be in degrees.');
  return [inAngstrom(completeNumbersIn(source, wave), angstromsIn(wave)), completeNumbersIn(source, angle)];
}

/** Two columns: the wavelength in Angstrom and the half-wave plate's zero angle in degrees. */
export function loadZeroAngles(input: RecipeInput): Promise<ZeroAngleTable> {
  return withTable(input, WAVELENGTH_TITLE, (source) => {
    const [wave, angle] = zeroAngleColumns(source);
    const odd = wave.findIndex((value, k) => !(value >= 2000 && value <= 30000 && Math.abs(angle[k]) <= 180));
    if (odd >= 0) {
      throw new RangeError(
        `${placeOfRow(source, odd)} has ${wave[odd]} and ${angle[odd]}, which are no wavelength in Angstrom and angle in degrees.`,
      );
    }
    // ESO's own table lists the middle of its range twice, with slightly different angles.
    const distinct = [...new Set(wave)].sort((a, b) => a - b);
    if (distinct.length < 2) throw new RangeError('It needs at least two wavelengths.');
    const anglesAt = new Map(distinct.map((at): [number, number[]] => [at, []]));
    wave.forEach((at, row) => anglesAt.get(at)?.push(angle[row]));
    return { wave: distinct, angle: Array.from(anglesAt.values(), (angles) => mean(angles)) };
  });
}

function optionalColumn(source: SavedTable, name: string): Float64Array | undefined {
  const column = columnTitled(source, titlePattern(name));
  return column && numbersIn(source, column);
}

function bandsOf(source: SavedTable, rows: number): PolarimetricStandard['bands'][] {
  const stars = Array.from({ length: rows }, (): PolarimetricStandard['bands'] => ({}));
  for (const band of Object.keys(POLARIMETRIC_BANDS) as PolarimetricBand[]) {
    const [percent, percentError, angle, angleError] = [
      `P_${band}`,
      `P_${band}_ERR`,
      `ANGLE_${band}`,
      `ANGLE_${band}_ERR`,
    ].map((name) => optionalColumn(source, name));
    percent?.forEach((value, row) => {
      if (Number.isNaN(value)) return;
      if (!(value >= 0 && value <= 100))
        throw new RangeError(`${placeOfRow(source, row)}: P_${band} is ${value}, which is no percentage.`);
      if (value > 0 && !Number.isFinite(angle?.[row]))
        throw new RangeError(`${placeOfRow(source, row)} has P_${band} but no ANGLE_${band}.`);
      stars[row][band] = {
        degree: value / 100,
        degreeError: (percentError?.[row] || 0) / 100,
        angle: angle?.[row] || 0,
        angleError: angleError?.[row] || 0,
      };
    });
  }
  return stars;
}

/** RA and DEC in degrees and, for any band X of UBVRI, P_X in percent and ANGLE_X in degrees, each with an optional _ERR. */
export function loadPolarimetricStandards(input: RecipeInput): Promise<PolarimetricStandard[]> {
  return withTable(input, /^(RA|DEC|(P|ANGLE)[_ -][UBVRI]([_ -]ERR)?)$/i, (source) => {
    const [ra, dec] = ['RA', 'DEC'].map((name) => optionalColumn(source, name));
    if (!ra || !dec) throw new RangeError('It needs the columns RA and DEC, in degrees.');
    const bands = bandsOf(source, ra.length);
    if (bands.every((star) => Object.keys(star).length === 0)) {
      throw new RangeError('It needs a value in one of the columns P_U, P_B, P_V, P_R and P_I.');
    }
    const names = findColumn(source, 'NAME')?.values;
    return bands.map((own, row) => ({
      name: String(names?.[row] ?? `row ${row + 1} of ${input.name}`),
      ra: ra[row],
      dec: dec[row],
      bands: own,
    }));
  });
}
