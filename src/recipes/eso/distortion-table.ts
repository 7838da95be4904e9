import { findColumn, numericColumn, tableOf, type Table } from '../../formats/table.js';
import { projectPoint, type GlobalDistortion } from '../../spectro/masks/global-distortion.js';
import {
  composeQuadratic,
  evaluateQuadratic,
  fitQuadratic,
  type Quadratic,
  type Rescaling,
} from '../../spectro/masks/quadratic.js';
import { Refusal } from '../../spectro/verdict.js';
import { ESO_X_OFFSET, esoAxisAcross, type Dialect } from './dialect.js';

/** `aij` multiplies the i-th power of x and the j-th of y. */
const COLUMNS = ['a00', 'a01', 'a02', 'a10', 'a11', 'a20'];
const DISPERSION_ROWS = 5;
const REFERENCE_ROW = 6;
const CURVATURE_ROWS = [7, 8, 9];
/** Millimetres from the axis to the side of FORS's field. */
const FORS_FIELD = 100;

/** From our coordinates to ESO's. On the mask the change is its own inverse. */
function axesOf(dialect: Dialect, height: number): { mask: Rescaling; detector: Rescaling } {
  const { offset, sign } = esoAxisAcross(dialect, height);
  return {
    mask: { origin: { x: 0, y: 0 }, factor: { x: 1, y: sign } },
    detector: { origin: { x: ESO_X_OFFSET, y: offset }, factor: { x: 1, y: sign } },
  };
}

function inverseOf({ origin, factor }: Rescaling): Rescaling {
  return { origin: { x: -origin.x / factor.x, y: -origin.y / factor.y }, factor: { x: 1 / factor.x, y: 1 / factor.y } };
}

/** The same model after a change of the coordinates on the mask and on the detector. */
function convert(
  { column, curvature, dispersion }: GlobalDistortion,
  mask: Rescaling,
  detector: Rescaling,
): GlobalDistortion {
  const moved = (quadratic: Quadratic, origin: number, factor: number): Quadratic =>
    composeQuadratic(quadratic, mask).map((value, k) => factor * value + (k === 0 ? origin : 0));
  return {
    column: moved(column, detector.origin.x, 1),
    curvature: curvature.map((term, power) => moved(term, power === 0 ? detector.origin.y : 0, detector.factor.y)),
    dispersion: { ...dispersion, terms: dispersion.terms.map((term) => composeQuadratic(term, inverseOf(detector))) },
  };
}

/** FORS's tables end with the curvature once more, against the place on the detector. */
function curvatureOnDetector(model: GlobalDistortion, height: number): Quadratic[] {
  const steps = Array.from({ length: 11 }, (_, k) => FORS_FIELD * (k / 5 - 1));
  const [bottom, scale] = model.curvature[0];
  const grid = steps.flatMap((x) =>
    steps.map((y) => ({ x, y: ((height / 2) * (1 + y / FORS_FIELD) - bottom) / scale })),
  );
  const places = grid.map((point) => projectPoint(model, point));
  return model.curvature.map((term) =>
    fitQuadratic(
      places,
      grid.map((point) => evaluateQuadratic(term, point)),
    ),
  );
}

/** ESO's GLOBAL_DISTORTION_TABLE, for a turned detector of `height` rows. It has room for a dispersion of degree 5. */
export function distortionTable(distortion: GlobalDistortion, dialect: Dialect, height: number): Table {
  const { mask, detector } = axesOf(dialect, height);
  const model = convert(distortion, mask, detector);
  const { reference, terms } = model.dispersion;
  const rows = [
    model.column,
    ...Array.from({ length: DISPERSION_ROWS }, (_, k) => terms.at(k) ?? []),
    [reference],
    ...model.curvature,
    ...(dialect.instrument === 'fors' ? curvatureOnDetector(model, height) : []),
  ];
  return tableOf(COLUMNS.map((name, k) => ({ name, values: Float64Array.from(rows, (row) => row.at(k) ?? NaN) })));
}

/** The model in a GLOBAL_DISTORTION_TABLE, ours or ESO's. Empty cells count as zero. */
export function readDistortionTable(table: Table, dialect: Dialect, height: number): GlobalDistortion {
  const refuse = (fault: string): Refusal =>
    new Refusal('bad-distortion-table', `The global distortion table ${fault}.`);
  const absent = COLUMNS.filter((name) => !findColumn(table, name));
  if (absent.length > 0) throw refuse(`has no column ${absent.join(', ')}`);
  if (table.rows < 10) throw refuse(`has ${table.rows} rows, not 10 or more`);
  const columns = COLUMNS.map((name) => numericColumn(table, name));
  const rowAt = (row: number): Quadratic => columns.map((values) => values[row] || 0);
  const empty = [0, 1, REFERENCE_ROW, CURVATURE_ROWS[0]].filter((row) => !rowAt(row).some(Boolean));
  if (empty.length > 0) throw refuse(`is empty in row ${empty.map((row) => row + 1).join(', ')}`);
  const terms = Array.from({ length: DISPERSION_ROWS }, (_, k) => rowAt(k + 1));
  const { mask, detector } = axesOf(dialect, height);
  const dispersion = {
    reference: rowAt(REFERENCE_ROW)[0],
    terms: terms.slice(0, terms.findLastIndex((term) => term.some(Boolean)) + 1),
  };
  return convert({ column: rowAt(0), curvature: CURVATURE_ROWS.map(rowAt), dispersion }, mask, inverseOf(detector));
}
