import {
  decodeText,
  decompress,
  DelimitedError,
  findColumn,
  FitsError,
  looksLikeFits,
  numericColumn,
  readFits,
  readNumericColumn,
  readUntitledColumns,
  type Table,
} from '../../../formats/index.js';
import { mean } from '../../../numeric/statistics.js';
import {
  POLARIMETRIC_BANDS,
  type PolarimetricBand,
  type PolarimetricStandard,
  type ZeroAngleTable,
} from '../../../spectro/polarimetry/index.js';
import { Refusal } from '../../../spectro/verdict.js';
import type { RecipeInput } from '../../recipe.js';

const MOST_BYTES = 4 << 20;

/** Reads a small table, in FITS or as text. Any fault in it is refused under the file's name. */
async function readTable<T>(input: RecipeInput, read: (source: Table | Uint8Array) => T): Promise<T> {
  try {
    const bytes = decompress(await input.read());
    if (bytes.length > MOST_BYTES) throw new RangeError(`It is larger than ${MOST_BYTES >> 20} MiB.`);
    if (!looksLikeFits(bytes)) return read(bytes);
    const hdu = readFits(bytes).find((each) => each.type === 'table');
    if (!hdu) throw new RangeError('It holds no table.');
    return read(hdu.readTable());
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof DelimitedError || error instanceof FitsError)) throw error;
    throw new Refusal('bad-table', `${input.name} cannot serve as ${input.tag}. ${error.message}`);
  }
}

function zeroAngleColumns(source: Table | Uint8Array): Float64Array[] {
  if (source instanceof Uint8Array) return readUntitledColumns(source, 2);
  const named = source.columns.length !== 2 || findColumn(source, 'eps_theta');
  const names = named ? ['lambda', 'eps_theta'] : source.columns.map(({ name }) => name);
  return names.map((name) => numericColumn(source, name));
}

/** Two columns: the wavelength in Angstrom and the half-wave plate's zero angle in degrees. */
export function loadZeroAngles(input: RecipeInput): Promise<ZeroAngleTable> {
  return readTable(input, (source) => {
    const [wave, angle] = zeroAngleColumns(source);
    const odd = wave.findIndex((value, k) => !(value >= 2000 && value <= 30000 && Math.abs(angle[k]) <= 180));
    if (odd >= 0) {
      throw new RangeError(
        `Row ${odd + 1} has ${wave[odd]} and ${angle[odd]}, which are no wavelength in Angstrom and angle in degrees.`,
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

function optionalColumn(source: Table | Uint8Array, name: string): Float64Array | undefined {
  if (!(source instanceof Uint8Array)) return findColumn(source, name) && numericColumn(source, name);
  return new RegExp(`\\b${name}\\b`, 'i').test(decodeText(source)) ? readNumericColumn(source, name) : undefined;
}

function bandsOf(source: Table | Uint8Array, rows: number): PolarimetricStandard['bands'][] {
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
        throw new RangeError(`Row ${row + 1}: P_${band} is ${value}, which is no percentage.`);
      if (value > 0 && !Number.isFinite(angle?.[row]))
        throw new RangeError(`Row ${row + 1} has P_${band} but no ANGLE_${band}.`);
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
  return readTable(input, (source) => {
    const [ra, dec] = ['RA', 'DEC'].map((name) => optionalColumn(source, name));
    if (!ra || !dec) throw new RangeError('It needs the columns RA and DEC, in degrees.');
    const bands = bandsOf(source, ra.length);
    if (bands.every((star) => Object.keys(star).length === 0)) {
      throw new RangeError('It needs a value in one of the columns P_U, P_B, P_V, P_R and P_I.');
    }
    const names = source instanceof Uint8Array ? undefined : findColumn(source, 'NAME')?.values;
    return bands.map((own, row) => ({
      name: String(names?.[row] ?? `row ${row + 1} of ${input.name}`),
      ra: ra[row],
      dec: dec[row],
      bands: own,
    }));
  });
}
