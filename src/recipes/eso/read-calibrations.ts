import { findColumn, type Hdu, type Header, type Table } from '../../formats/index.js';
import { checkSameSize } from '../../spectro/detector/calibrate.js';
import type { WavelengthGrid } from '../../spectro/rectify/layout.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import type { StoredMaster } from '../products/master-file.js';
import { storedWarnings } from '../products/product-file.js';
import type { InputDeclaration, RefusedPart } from '../recipe.js';
import { inputsTagged, type StepContext } from '../steps/inputs.js';
import type { RawFrame } from '../steps/raw-frame.js';
import { checkInstrument, named, type NamedHeader } from './check-setup.js';
import { calibrationTag, calibrationTags, dialectOfTag, type CalibrationKind, type Dialect } from './dialect.js';
import type { EsoGrid } from './eso-product.js';
import type { EsoSlit } from './geometry-tables.js';
import { convertEsoSlits, readExactSlits, readGrid } from './read-geometry.js';
import { loadEsoBias, readFlat } from './read-masters.js';
import { firstTable, primaryImage, requiredColumn, withCalibration } from './read-product.js';

export interface EsoGeometry {
  /** With `long` as the tag of DISP_COEFF has it. */
  dialect: Dialect;
  /** In the order of SLIT_LOCATION. Each has its rectified rows, and the warnings that its spectra must carry. */
  solutions: EsoSlit[];
  grid: EsoGrid;
  /** Slits of the tables that have no usable solution. */
  refused: RefusedPart[];
  /** Those that bear on every slit. */
  warnings: Reason[];
  /** SLIT_LOCATION as it was given. */
  slitTable?: Table;
}

/** The spectrum of the flat lamp through each slit, relative to its level at the reference wavelength. */
export interface FlatSed {
  grid: WavelengthGrid;
  /** For each slit ID. `norm` is the level, in adu per second, that the values were divided by. */
  slits: Map<number, { values: Float32Array; norm?: number }>;
  header: Header;
}

export interface EsoCalibrations extends EsoGeometry {
  bias?: StoredMaster;
  flat?: StoredMaster;
  flatSed?: FlatSed;
}

const DESCRIPTIONS = {
  dispersion: 'The wavelength solution.',
  slits: 'Where the slits lie.',
  curvature: 'The edges of the slits. A long slit needs none.',
  flat: 'The normalised flat.',
  flatSed: 'The spectrum of the flat lamp through each slit.',
} as const;

/** Declares the products of the calibration recipe as inputs. `calibrationProblems` says which are missing. */
export function calibrationInputs(
  dialects: readonly Dialect[],
  kinds: readonly (keyof typeof DESCRIPTIONS)[] = ['dispersion', 'slits', 'curvature', 'flat', 'flatSed'],
): InputDeclaration[] {
  return kinds.flatMap((kind) =>
    dialects.map((dialect) => ({
      tag: calibrationTag(dialect, kind),
      description: DESCRIPTIONS[kind],
      role: 'calibration' as const,
      required: kind === 'dispersion',
      group: kind,
    })),
  );
}

/** For a recipe's `check`: the tables that a frame of this dialect lacks, and those of another mode. */
export function calibrationProblems(dialect: Dialect, tags: readonly string[]): string[] {
  const given = (kind: CalibrationKind) => calibrationTags(dialect, kind).find((tag) => tags.includes(tag));
  const { long } = dialectOfTag(given('dispersion') ?? calibrationTag(dialect, 'dispersion'));
  const needed: CalibrationKind[] = long ? ['dispersion', 'slits'] : ['dispersion', 'slits', 'curvature'];
  const foreign = tags.filter((tag) => dialectOfTag(tag).instrument === 'fors' && !tag.endsWith(`_${dialect.mode}`));
  return [
    ...needed
      .filter((kind) => !given(kind))
      .map((kind) => `An input tagged ${calibrationTag({ ...dialect, long }, kind)} is needed.`),
    ...[...new Set(foreign)].map((tag) => `${tag} is of another mode than ${dialect.mode}.`),
  ];
}

function load<T>(
  context: StepContext,
  dialect: Dialect,
  frame: NamedHeader,
  kind: CalibrationKind,
  use: (hdus: Hdu[]) => T,
): Promise<T> | undefined {
  const input = inputsTagged(context, ...calibrationTags(dialect, kind)).at(0);
  return input && withCalibration(input, context, { frame, scope: 'mask' }, use);
}

function addSizes(solutions: readonly EsoSlit[], table?: Table): void {
  if (!table || !findColumn(table, 'xwidth') || !findColumn(table, 'ywidth')) return;
  const [ids, lengths, widths] = ['slit_id', 'xwidth', 'ywidth'].map((name) => requiredColumn(table, name));
  for (const solution of solutions) {
    const row = ids.indexOf(solution.slit.id);
    if (widths[row] > 0) solution.size = { length: lengths[row], width: widths[row] };
  }
}

/** The slits of DISP_COEFF, SLIT_LOCATION and CURV_COEFF, ours or ESO's. `size` is that of the turned frame. */
export async function loadEsoGeometry(
  context: StepContext,
  mode: Dialect,
  frame: NamedHeader,
  size: { width: number; height: number },
): Promise<EsoGeometry> {
  const tags = calibrationTags(mode, 'dispersion');
  const dialect = dialectOfTag(inputsTagged(context, ...tags).at(0)?.tag ?? tags[0]);
  const stored = await load(context, dialect, frame, 'dispersion', (hdus) => ({
    table: firstTable(hdus),
    grid: readGrid(hdus[0].header),
    exact: readExactSlits(dialect, hdus),
    warnings: storedWarnings(hdus[0].header),
  }));
  if (!stored) throw new Refusal('missing-input', `An input tagged ${tags.join(' or ')} is needed.`);
  const slitTable = await load(context, dialect, frame, 'slits', firstTable);
  const curvature = await load(context, dialect, frame, 'curvature', firstTable);
  const { grid, warnings, exact } = stored;
  const { slits: solutions, refused } = exact
    ? { slits: exact, refused: [] }
    : convertEsoSlits(dialect, { dispersion: stored.table, slits: slitTable, curvature }, grid, size);
  if (solutions.length === 0) throw new Refusal('no-solution', `${tags[0]} has a solution for no slit.`);
  if (solutions.some(({ slit }) => slit.end > size.width)) {
    throw new Refusal(
      'size-mismatch',
      `${tags[0]} is of a larger window than ${frame.name}. Use frames of one set-up.`,
    );
  }
  addSizes(solutions, slitTable);
  return { dialect, solutions, grid, refused, warnings, slitTable };
}

function readFlatSed(hdus: readonly Hdu[], ids: readonly number[]): FlatSed {
  const { header } = hdus[0];
  const { width, height, data } = primaryImage(hdus);
  const [centre, step] = ['CRVAL1', 'CD1_1'].map((key) => header.number(key) ?? NaN);
  if (height !== ids.length || !(centre > 0 && step > 0)) {
    throw new Refusal('calibration-mismatch', `It needs a wavelength axis and a row for each of ${ids.length} slits.`);
  }
  const rows = ids.map((id, row) => {
    const values = data.subarray(row * width, (row + 1) * width);
    return [id, { values, norm: header.number(`ESO QC FLAT SED_${id} NORM`) }] as const;
  });
  return { grid: { start: centre - step / 2, step, count: width }, slits: new Map(rows), header };
}

/** All that the calibration recipes made for a raw frame, from our products or ESO's. Another set-up is refused. */
export async function loadEsoCalibrations(context: StepContext, raw: RawFrame): Promise<EsoCalibrations> {
  const mode = dialectOfTag(raw.input.tag);
  checkInstrument(raw, mode);
  const geometry = await loadEsoGeometry(context, mode, named(raw), raw.assembled);
  const { dialect, slitTable, solutions } = geometry;
  const ids = slitTable ? [...requiredColumn(slitTable, 'slit_id')] : solutions.map(({ slit }) => slit.id);
  const flatSed = await load(context, dialect, named(raw), 'flatSed', (hdus) => readFlatSed(hdus, ids));
  const flat = await load(context, dialect, named(raw), 'flat', (hdus) => {
    const master = readFlat(dialect, hdus);
    checkSameSize(raw.assembled, master, 'flat');
    return master;
  });
  const bias = await loadEsoBias(context, dialect, raw);
  const warnings = [...geometry.warnings, ...(flat?.warnings ?? []), ...(bias?.warnings ?? [])];
  return { ...geometry, warnings, bias, flat, flatSed };
}
