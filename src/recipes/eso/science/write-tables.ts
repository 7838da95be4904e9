import { tableOf, type Table } from '../../../formats/index.js';
import { isBad } from '../../../spectro/detector/mask.js';
import type { ExtractedSlit } from '../../../spectro/extract/extract-frame.js';
import { rebinSpectrum } from '../../../spectro/rectify/rebin-spectrum.js';
import { alignedSolution } from '../../../spectro/sky/aligned-solution.js';
import type { GlobalSky } from '../../../spectro/sky/global-sky.js';
import { gridCards, rectifiedCards } from '../eso-product.js';
import { dispersionHdus } from '../geometry-tables.js';
import { listObjects, objectTable } from './object-table.js';
import { solutionOf } from './reduce-exposure.js';
import type { ScienceOutput } from './science-output.js';
import type { ScienceKind } from './tags.js';
import { ESO_FLUX_NAME, type FluxScale } from './write-images.js';

/** The object table, and the images that have one row for each of its objects. */
export async function writeReducedSpectra(output: ScienceOutput, fluxScale?: FluxScale): Promise<void> {
  const { reduction, parameters, scale, unit } = output;
  const { grid } = reduction.calibrations;
  const objects = listObjects(reduction, parameters);
  await output.write('objects', () => [{ table: objectTable(reduction, objects) }]);
  if (objects.length === 0) return;

  const spectra = objects.map(({ object }) => rebinSpectrum(object.spectrum, grid));
  // The layout has no mask, so an error of zero marks what cannot be used.
  for (const { error, quality } of spectra) quality.forEach((flags, bin) => isBad(flags) && (error[bin] = 0));
  const write = (kind: ScienceKind, part: 'flux' | 'error' | 'sky', factors?: Float64Array[]): Promise<void> => {
    const data = new Float32Array(grid.count * spectra.length);
    spectra.forEach((spectrum, row) =>
      data.set(
        spectrum[part].map((value, bin) => value * (factors?.[row][bin] ?? scale)),
        row * grid.count,
      ),
    );
    const image = { width: grid.count, height: spectra.length, data };
    return output.write(kind, () => [{ image }], [...rectifiedCards(grid), ['BUNIT', factors ? ESO_FLUX_NAME : unit]]);
  };
  await write('reduced', 'flux');
  await write('reducedError', 'error');
  await write('reducedSky', 'sky');
  if (!fluxScale) return;
  const factors = objects.map(({ solution }) => fluxScale(solution));
  await write('flux', 'flux', factors);
  await write('fluxError', 'error', factors);
}

function globalSkyTable({ wave, sky, points }: GlobalSky, { scale, unit }: ScienceOutput): Table {
  return tableOf([
    { name: 'wavelength', unit: 'Angstrom', values: wave },
    { name: 'sky', unit, values: sky.map((level) => level * scale) },
    { name: 'npoints', values: points },
  ]);
}

function skyShiftTable(slits: readonly ExtractedSlit[], long: boolean): Table {
  const wave = Float64Array.from(
    new Set(slits.flatMap(({ offsets }) => offsets.map(({ wavelength }) => wavelength))),
  ).sort();
  const columns = slits.map((slit) => {
    const {
      slit: { id },
      beam,
    } = solutionOf(slit);
    return {
      name: long && slits.length === 1 ? 'offset' : `offset${id}${beam ? `_${beam[0]}` : ''}`.replace('-', '_'),
      unit: 'pixel',
      values: wave.map((at) => slit.offsets.find(({ wavelength }) => wavelength === at)?.offset ?? NaN),
    };
  });
  return tableOf([{ name: 'wave', unit: 'Angstrom', values: wave }, ...columns]);
}

/** The global sky if there is one, and what the alignment on the sky lines measured and made of the solution. */
export async function writeSkyTables(output: ScienceOutput): Promise<void> {
  const { slits, globalSky, calibrations, raw } = output.reduction;
  const { dialect, grid, solutions } = calibrations;
  if (globalSky) await output.write('globalSky', () => [{ table: globalSkyTable(globalSky, output) }]);
  if (output.parameters.skyalign === -1) return;
  await output.write('skyShifts', () => [{ table: skyShiftTable(slits, dialect.long) }]);
  const aligned = solutions.map((solution) => {
    const slit = slits.find((each) => solutionOf(each) === solution);
    return slit ? alignedSolution(solution, slit.shift) : solution;
  });
  await output.write('dispersion', () => dispersionHdus(dialect, aligned, grid.reference), gridCards(grid, raw.header));
}
