import { tableOf, type HduToWrite } from '../../formats/index.js';
import { samplePolynomial } from '../../numeric/polynomial.js';
import type { Values } from '../../numeric/statistics.js';
import type { ArcSolution } from '../../spectro/wavelength/identify-arc.js';
import type { LocatedLine } from '../../spectro/wavelength/locate/index.js';

export function locatedTable(lines: readonly (LocatedLine & { slit: number })[]): HduToWrite {
  const column = (name: string, key: Exclude<keyof LocatedLine, 'species' | 'status'>, unit?: string) => ({
    name,
    unit,
    values: Float64Array.from(lines, (line) => line[key]),
  });
  const table = tableOf([
    { name: 'SLITID', values: Int32Array.from(lines, ({ slit }) => slit) },
    column('WAVE', 'wavelength', 'Angstrom'),
    { name: 'SPECIES', values: lines.map(({ species }) => species) },
    column('STRENGTH', 'strength'),
    column('PREDICTED', 'predictedPixel', 'pixel'),
    column('X', 'pixel', 'pixel'),
    column('HEIGHT', 'height'),
    column('RESIDUAL', 'residualPixels', 'pixel'),
    { name: 'STATUS', values: lines.map(({ status }) => status) },
  ]);
  return { name: 'LINES', table };
}

export function calibratedArcTable(flux: Values, { polynomial, valid }: ArcSolution): HduToWrite {
  const table = tableOf([
    { name: 'WAVE', unit: 'Angstrom', values: samplePolynomial(polynomial, flux.length) },
    { name: 'FLUX', values: Float64Array.from(flux) },
    { name: 'TRUSTED', values: Array.from(flux, (_, pixel) => pixel >= valid[0] && pixel <= valid[1]) },
  ]);
  return { name: 'ARC', table };
}
