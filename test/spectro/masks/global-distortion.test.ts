import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readFits } from '../../../src/formats/index.js';
import { numericColumn, type Table } from '../../../src/formats/table.js';
import { evaluatePolynomial } from '../../../src/numeric/index.js';
import { VIMOS, type Dialect } from '../../../src/recipes/eso/dialect.js';
import { distortionTable, readDistortionTable } from '../../../src/recipes/eso/distortion-table.js';
import {
  averageDistortions,
  calibrateMask,
  predictSolutions,
  type GlobalDistortion,
} from '../../../src/spectro/masks/index.js';
import { hasShared, sharedPath } from '../../support/outside.js';
import { CATALOG, describeMask, errorsOf, REFERENCE, renderMask, type TestMask } from './synthetic-mask.js';

const FORS: Dialect = { instrument: 'fors', mode: 'MXU', long: false };
const SIZE = { width: 1000, height: 320 };
const maskOf = (columns: number[], lean = 0): TestMask => ({
  slits: columns.map((x, k) => ({ id: k + 1, x, y: 20 + 28 * k, length: 18 + (k % 3) * 2, lean })),
});
const measured = maskOf([420, 610, 500, 370, 560, 640, 450, 530, 380, 620, 470]);
const distortion = calibrateMask(renderMask(measured), CATALOG, {
  description: describeMask(measured),
  dispersion: 4.2,
  reference: REFERENCE,
}).distortion as GlobalDistortion;

function expectPredicts(model: GlobalDistortion) {
  const other = maskOf([550, 450, 600, 520, 400, 480, 590, 410, 500, 540, 560, 500, 500], 0.2);
  const solutions = predictSolutions(model, describeMask(other).slits, { ...SIZE, range: [5800, 8200] });
  expect(solutions.map(({ slit }) => slit.id)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  solutions.slice(0, 11).forEach((solution, k) => {
    const { along, across } = errorsOf(other, other.slits[k], solution);
    expect(Math.max(along, across)).toBeLessThan(0.2);
  });
}

const tableIn = (...path: string[]): Table => {
  const hdu = readFits(readFileSync(sharedPath('data', 'eso', ...path)))[1];
  if (!('readTable' in hdu)) throw new Error(`${path.join('/')} has no table.`);
  return hdu.readTable();
};

describe('global distortion', () => {
  it('predicts the edges, tilt and dispersion of another mask', () => expectPredicts(distortion));

  it('averages the models that have the expected scale', () => {
    const shifted = (by: number, scale = 1) => ({
      ...distortion,
      column: distortion.column.map((value, k) => (k === 0 ? value + by : value * scale)),
    });
    expectPredicts(averageDistortions([shifted(3), shifted(-3), shifted(40, 2)], { scale: 8, tolerance: 0.5 }));
    expect(() => averageDistortions([distortion], { scale: 4, tolerance: 0.5 })).toThrow(/expected scale/);
  });

  it.each([
    [VIMOS, 10],
    [FORS, 13],
  ] as const)("survives ESO's table: %j", (dialect, rows) => {
    const table = distortionTable(distortion, dialect, SIZE.height);
    expect(table.rows).toBe(rows);
    expectPredicts(readDistortionTable(table, dialect, SIZE.height));
    expect(() => readDistortionTable({ ...table, columns: table.columns.slice(1) }, dialect, 320)).toThrow(
      /no column a00/,
    );
  });
});

describe.skipIf(!hasShared('data', 'eso', 'fors2_static'))("ESO's tables for FORS2", () => {
  it.each(['1028z', '1200R', '150I', '300I', '300V', '600B', '600RI', '600z'])(
    '%s predicts the dispersion that ESO measured on a long slit',
    (grism) => {
      const model = readDistortionTable(tableIn('fors2_static', `GRIS_${grism}_global.fits`), FORS, 1034);
      const measured = tableIn('fors2_products', `GRIS_${grism}_disp_coeff_lss.fits`);
      const [column, pixelsPerAngstrom] = ['c0', 'c1'].map((name) => numericColumn(measured, name)[200]);
      const x = (column - model.column[0]) / model.column[3];
      const y = (500 - model.curvature[0][0]) / model.curvature[0][1];
      const slit = { id: 1, lower: { x, y }, upper: { x, y: y + 10 } };
      const [{ dispersion }] = predictSolutions(model, [slit], { width: 2048, height: 1034 });
      const step = evaluatePolynomial(dispersion, column + 0.5) - evaluatePolynomial(dispersion, column - 0.5);
      expect(Math.abs(step * pixelsPerAngstrom - 1)).toBeLessThan(0.01);
    },
  );
});
