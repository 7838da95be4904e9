// MUSE's layouts: the LSF cube and parameters, and the tables that say where the slices lie.
import {
  findColumn,
  Header,
  numericColumn,
  tableOf,
  type Hdu,
  type HduToWrite,
  type Table,
} from '../../formats/index.js';
import { evaluatePolynomial, polynomialOf } from '../../numeric/polynomial.js';
import { Refusal } from '../verdict.js';
import type { MappedSlit } from './arc-pixels.js';
import type { LsfParameters } from './hermite.js';
import type { LsfAxis, LsfCube } from './lsf-image.js';

const wrong = (message: string): Refusal => new Refusal('wrong-product', message);

/** The prefix of an IFU's extensions in a merged file. */
export const channelName = (ifu: number): string => `CHAN${String(ifu).padStart(2, '0')}`;

/** The IFU that an extension's name or a header states. */
export function ifuOf({ name, header }: Pick<Hdu, 'name' | 'header'>): number | undefined {
  const stated = /^CHAN(\d\d)/.exec(name ?? '')?.[1] ?? header.number('ESO DRS MUSE IFU');
  return stated === undefined ? undefined : Number(stated);
}

function columnOf(table: Table, name: string): Float64Array {
  const column = findColumn(table, name);
  if (!column || typeof column.values[0] === 'string') throw wrong(`It has no numeric column ${name}.`);
  return numericColumn(table, name);
}

/** With `ifu`, the extension is named as in a merged file. */
export function lsfCubeHdu({ offset, wavelength, planes }: LsfCube, ifu?: number): HduToWrite {
  const header = Header.from({
    ...{ WCSAXES: 2, CD1_1: offset.step, CD1_2: 0, CD2_1: 0, CD2_2: wavelength.step },
    ...{ CRPIX1: 1, CRPIX2: 1, CRVAL1: offset.start, CRVAL2: wavelength.start },
    ...{ CTYPE1: 'PARAM', CTYPE2: 'AWAV', CUNIT1: 'Angstrom', CUNIT2: 'Angstrom' },
  });
  const data = new Float32Array(planes.length * offset.count * wavelength.count);
  planes.forEach((plane, k) => data.set(plane, k * plane.length));
  const shape = [offset.count, wavelength.count, planes.length];
  const name = ifu ? `${channelName(ifu)}.LSF_PROFILE` : 'LSF_PROFILE';
  return { name, header, image: { width: shape[0], height: shape[1] * shape[2], shape, data } };
}

/** The cubes of one or several files, in their order. Given an `ifu`, those that name another are left out. */
export function readLsfCubes(hdus: readonly Hdu[], ifu?: number): (LsfCube & { ifu?: number })[] {
  const cubes = hdus.flatMap((hdu) => {
    if (hdu.type !== 'image' || !/^(CHAN\d\d\.)?LSF_PROFILE$/.test(hdu.name ?? '')) return [];
    if (ifu && (ifuOf(hdu) ?? ifu) !== ifu) return [];
    const [offset, wavelength] = [1, 2].map((n): LsfAxis => {
      const [value, pixel, step] = [`CRVAL${n}`, `CRPIX${n}`, `CD${n}_${n}`].map(
        (key) => hdu.header.number(key) ?? NaN,
      );
      const axis = { start: value + (1 - pixel) * step, step, count: hdu.shape[n - 1] };
      if (step > 0 && axis.count > 1 && Number.isFinite(axis.start)) return axis;
      throw wrong(`Axis ${n} of its LSF cube needs CRVAL${n}, CRPIX${n}, a positive CD${n}_${n} and two points.`);
    });
    const { data } = hdu.readImage();
    const size = offset.count * wavelength.count;
    const planes = Array.from({ length: data.length / size }, (_, k) => data.subarray(k * size, (k + 1) * size));
    return { offset, wavelength, planes, ifu: ifuOf(hdu) };
  });
  if (cubes.length === 0) throw wrong(`It has no extension LSF_PROFILE${ifu ? ` for IFU ${ifu}` : ''}.`);
  return cubes;
}

/** With `ifu`, the extension is named as in a merged file. */
export function lsfParametersHdu(all: readonly LsfParameters[], ifu?: number): HduToWrite {
  if (all.length === 0) throw new RangeError('There are no LSF parameters to write.');
  const cells = (name: string, termsOf: (each: LsfParameters) => number[], unit?: string) => {
    const width = Math.max(1, ...all.map((each) => termsOf(each).length));
    const values = new Float64Array(width * all.length);
    all.forEach((each, row) => values.set(termsOf(each), row * width));
    return { name, unit, width, values };
  };
  const table = tableOf([
    { name: 'ifu', values: Int32Array.from(all, (each) => each.ifu) },
    { name: 'slice', values: Int32Array.from(all, (each) => each.slice) },
    cells('sensitivity', (each) => each.sensitivity),
    cells('offset', (each) => [each.offset]),
    cells('refraction', (each) => [each.refraction]),
    cells('slit_width', (each) => [each.slitWidth], 'Angstrom'),
    cells('bin_width', (each) => [each.binWidth], 'Angstrom'),
    cells('lsf_width', (each) => each.width, 'Angstrom'),
    ...[0, 1, 2, 3].map((k) => cells(`hermit${k + 3}`, (each) => each.hermite[k])),
  ]);
  return { name: ifu ? `${channelName(ifu)}.SLICE_PARAM` : 'SLICE_PARAM', table };
}

/** The parameters in one or several files: those of one IFU, or with 0 all. */
export function readLsfParameters(hdus: readonly Hdu[], ifu = 0): LsfParameters[] {
  const tables = hdus.flatMap((hdu) =>
    hdu.type === 'table' && /^(CHAN\d\d\.)?SLICE_PARAM$/.test(hdu.name ?? '') ? hdu.readTable() : [],
  );
  if (tables.length === 0) throw wrong('It has no extension SLICE_PARAM.');
  const all = tables.flatMap((table) => {
    const columns = new Map<string, Float64Array>();
    return Array.from({ length: table.rows }, (_, row) => {
      const cell = (name: string): number[] => {
        const values = columns.get(name) ?? columnOf(table, name);
        const width = values.length / table.rows;
        columns.set(name, values);
        return [...values.subarray(row * width, (row + 1) * width)];
      };
      return {
        ...{ ifu: cell('ifu')[0], slice: cell('slice')[0], sensitivity: cell('sensitivity') },
        ...{ offset: cell('offset')[0], refraction: cell('refraction')[0] },
        ...{ slitWidth: cell('slit_width')[0], binWidth: cell('bin_width')[0], width: cell('lsf_width') },
        hermite: [3, 4, 5, 6].map((order) => cell(`hermit${order}`)),
      };
    });
  });
  return all.filter((each) => ifu === 0 || each.ifu === ifu);
}

/** The columns `nameOf(0)`, `nameOf(1)` and so on, as far as they go. */
function columnRun(table: Table, nameOf: (power: number) => string): Float64Array[] {
  const columns = [columnOf(table, nameOf(0))];
  while (findColumn(table, nameOf(columns.length))) columns.push(columnOf(table, nameOf(columns.length)));
  return columns;
}

/**
 * The slices of a TRACE_TABLE and a WAVECAL_TABLE on the transposed detector, which is `width` long.
 * The tables count pixels from 1, with the dispersion along y. A slice that either lacks is left out.
 */
export function museSlices(trace: Table, wavecal: Table, width: number): MappedSlit[] {
  const edges = [1, 2].map((edge) => columnRun(trace, (power) => `tc${edge}_${String(power).padStart(2, '0')}`));
  const terms = columnRun(wavecal, (i) => `wlc${i}0`).map((_, i) => columnRun(wavecal, (j) => `wlc${i}${j}`));
  const solved = columnOf(wavecal, 'SliceNo');
  return [...columnOf(trace, 'SliceNo')].flatMap((id, row) => {
    const at = solved.indexOf(id);
    if (at < 0) return [];
    const [lower, upper] = edges.map((edge) =>
      polynomialOf(
        edge.map((term, k) => term[row] - (k === 0 ? 1 : 0)),
        -1,
      ),
    );
    const along = terms.map((powers) =>
      polynomialOf(
        powers.map((term) => term[at]),
        -1,
      ),
    );
    const wavelengthAt = (x: number, y: number): number =>
      along.reduceRight((value, term) => value * (y + 1) + evaluatePolynomial(term, x), 0);
    return { slit: { id, lower, upper, start: 0, end: width }, wavelengthAt };
  });
}

/** The lines of a LINE_CATALOG of at least this quality, and among them those with a listed neighbour in `window`. */
export function museLines(
  catalog: Table,
  quality: number,
  window: number,
): { wavelengths: number[]; blended: Set<number> } {
  const all = [...columnOf(catalog, 'lambda')];
  const [grades, fluxes] = ['quality', 'flux'].map((name) => findColumn(catalog, name) && columnOf(catalog, name));
  const ions = findColumn(catalog, 'ion')?.values;
  const chosen = all.flatMap((at, k) => (at > 0 && (grades?.[k] ?? quality) >= quality ? k : []));
  // Another element's line may be in another exposure, which only the pixels can tell.
  const disturbs = (k: number, j: number): boolean =>
    all[j] !== all[k] &&
    Math.abs(all[j] - all[k]) < window &&
    ions?.[j] === ions?.[k] &&
    !!fluxes &&
    fluxes[j] > 0.02 * fluxes[k];
  return {
    wavelengths: [...new Set(chosen.map((k) => all[k]))],
    blended: new Set(chosen.filter((k) => all.some((_, j) => disturbs(k, j))).map((k) => all[k])),
  };
}
