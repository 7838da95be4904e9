import { tableOf, type Column, type HduToWrite } from '../../formats/index.js';
import type { ArcLinePixels, ArcPixel } from '../../spectro/lsf/arc-pixels.js';
import { applyLsfParameters, lsfShift, type LsfParameters } from '../../spectro/lsf/hermite.js';
import { applyLsf, axisValue, createLsfCube, lsfImageFwhm, MUSE_SLICES } from '../../spectro/lsf/lsf-image.js';
import type { MeasuredLsf } from '../../spectro/lsf/measure-lsf.js';
import { lsfCubeHdu } from '../../spectro/lsf/muse-files.js';

export interface SlitLsf extends MeasuredLsf {
  id: number;
  parameters?: LsfParameters;
}

const numbers = <T>(name: string, rows: readonly T[], valueOf: (row: T) => number, unit?: string): Column => ({
  name,
  unit,
  values: Float64Array.from(rows, valueOf),
});

const ids = (name: string, rows: readonly { id: number }[]): Column => ({
  name,
  values: Int32Array.from(rows, ({ id }) => id),
});

/** Slits on one grid share a cube, and the others get one each. A MUSE slice has the plane of its number. */
export function cubeHdus(slits: readonly SlitLsf[], sliced: boolean): HduToWrite[] {
  const shared = slits.every(({ image }) => image.wavelength === slits[0].image.wavelength);
  const groups = shared ? [slits] : slits.map((slit) => [slit]);
  const places: (SlitLsf & { cube: number; plane: number })[] = [];
  const cubes = groups.map((group, k) => {
    const cube = createLsfCube(group[0].image, sliced ? MUSE_SLICES : group.length);
    group.forEach((slit, index) => {
      const plane = sliced ? slit.id : index + 1;
      cube.planes[plane - 1] = slit.image.data;
      places.push({ ...slit, cube: k + 1, plane });
    });
    const hdu = lsfCubeHdu(cube);
    if (!shared) hdu.header?.set('EXTVER', k + 1).set('SLITID', group[0].id);
    return hdu;
  });
  const table = tableOf([
    ids('SLITID', places),
    { name: 'CUBE', values: Int32Array.from(places, ({ cube }) => cube), description: 'from 1' },
    { name: 'PLANE', values: Int32Array.from(places, ({ plane }) => plane), description: 'from 1' },
    numbers('FIRST', places, ({ span }) => span[0], 'Angstrom'),
    numbers('LAST', places, ({ span }) => span[1], 'Angstrom'),
    numbers('RESIDUAL', places, ({ residual }) => residual),
  ]);
  return [...cubes, { name: 'SLITS', table }];
}

/** The width against wavelength, and what became of each line. */
export function summaryHdus(slits: readonly SlitLsf[]): HduToWrite[] {
  const widths = slits.flatMap(({ id, image }) =>
    Array.from({ length: image.wavelength.count }, (_, row) => {
      const wave = axisValue(image.wavelength, row);
      return { id, wave, fwhm: lsfImageFwhm(image, wave) };
    }),
  );
  const lines = slits.flatMap(({ id, lines: own }) => own.map((line) => ({ id, ...line })));
  const resolution = tableOf([
    ids('SLITID', widths),
    numbers('WAVE', widths, ({ wave }) => wave, 'Angstrom'),
    numbers('FWHM', widths, ({ fwhm }) => fwhm, 'Angstrom'),
    numbers('R', widths, ({ wave, fwhm }) => wave / fwhm),
  ]);
  const checks = tableOf([
    ids('SLITID', lines),
    numbers('WAVE', lines, ({ wavelength }) => wavelength, 'Angstrom'),
    { name: 'STATUS', values: lines.map(({ status }) => status) },
    numbers('FLUX', lines, ({ flux }) => flux, 'adu Angstrom'),
    numbers('BACKGROUND', lines, ({ background }) => background, 'adu'),
    numbers('CENTRE', lines, ({ centre }) => centre, 'Angstrom'),
    numbers('FWHM', lines, ({ fwhm }) => fwhm, 'Angstrom'),
  ]);
  return [
    { name: 'RESOLUTION', table: resolution },
    { name: 'LINES', table: checks },
  ];
}

/** The used lines' pixels less the fitted lines: from the cube, or else from the parameters. */
export function pixelTableHdu(slits: readonly SlitLsf[], fromCube: boolean): HduToWrite {
  const rows: { id: number; line: ArcLinePixels; pixel: ArcPixel; model: number }[] = [];
  for (const { id, lines, image, parameters } of slits) {
    for (const line of lines.filter(({ status }) => status === 'used')) {
      const offsets = line.pixels.map(({ offset }) => offset - line.shift);
      const profile =
        parameters && !fromCube
          ? applyLsfParameters(
              parameters,
              offsets.map((offset) => offset - lsfShift(parameters, line.wavelength)),
              line.wavelength,
            )
          : applyLsf(image, offsets, line.wavelength);
      line.pixels.forEach((pixel, i) =>
        rows.push({ id, line, pixel, model: line.background + pixel.flux * profile[i] }),
      );
    }
  }
  const table = tableOf([
    ids('slice', rows),
    { name: 'x', values: Int32Array.from(rows, ({ pixel }) => pixel.x), description: 'along the dispersion, from 0' },
    { name: 'y', values: Int32Array.from(rows, ({ pixel }) => pixel.y) },
    numbers('lambda', rows, ({ line, pixel }) => line.wavelength + pixel.offset, 'Angstrom'),
    numbers('data', rows, ({ pixel, model }) => pixel.data - model, 'adu'),
    numbers('model', rows, ({ model }) => model, 'adu'),
    numbers('stat', rows, ({ pixel }) => pixel.variance),
    numbers('line_lambda', rows, ({ line }) => line.wavelength, 'Angstrom'),
    numbers('line_flux', rows, ({ pixel }) => pixel.flux, 'adu Angstrom'),
    numbers('line_background', rows, ({ line }) => line.background, 'adu'),
  ]);
  return { name: 'PIXTABLE', table };
}
