import { Header, type HduToWrite, type HeaderEntry } from '../../../formats/index.js';
import {
  beginWork,
  floatsForWork,
  addScaled,
  cleanPixels,
  modelVariance,
  takeRoots,
  sharingPool,
  type ThreadPool,
} from '../../../kernels/index.js';
import type { Image } from '../../../numeric/image.js';
import { Flag } from '../../../spectro/detector/mask.js';
import type { ExtractedSlit } from '../../../spectro/extract/extract-frame.js';
import { pixelWavelengths } from '../../../spectro/extract/frame-planes.js';
import { bareSolution, rectifiedHeight } from '../../../spectro/rectify/layout.js';
import { RECTIFY_SCENE } from '../../../spectro/rectify/rectify-scenes.js';
import type { Planes } from '../../../spectro/rectify/rectify.js';
import { alignedSolution } from '../../../spectro/sky/aligned-solution.js';
import { rowAt, scatter, type SlitGrid } from '../../../spectro/slits/slit-grid.js';
import { slitLength } from '../../../spectro/slits/slit.js';
import { rectifiedCards } from '../eso-product.js';
import type { EsoSlit } from '../geometry-tables.js';
import { solutionOf } from './reduce-exposure.js';
import type { ScienceOutput } from './science-output.js';
import type { ScienceKind } from './tags.js';

export const ESO_FLUX_NAME = '10^(-16) erg/(cm^2 s Angstrom)';
/** For each bin of a slit's rectified rows, what turns adu into ESO's unit of flux; 0 where that is not known. */
export type FluxScale = (solution: EsoSlit) => Float64Array;

/** Fills `into` with one value for each pixel of a slit's grid. */
type Layer = (slit: ExtractedSlit, into: Float32Array) => void;

const REPLACED = Flag.cosmicRay | Flag.badPixel;

/** The pixels less the sky, with the model in place of cosmic rays and bad pixels. */
const cleaned: Layer = ({ survey }, into) =>
  cleanPixels(survey.scene, into, { replaced: REPLACED, skyShare: 1, factor: 1 });

const skyAlone =
  (scale: number): Layer =>
  ({ survey }, into) =>
    addScaled(into.fill(0), survey.scene.sky, scale);

const errors: Layer = ({ survey }, into) => {
  modelVariance(survey.scene, into);
  takeRoots(into);
};

/** `scatter` for a detector whose rows run along the slits, as a grid's columns do: one copy for each. */
function scatterTransposed(grid: SlitGrid, values: Float32Array, { width, data }: Image): void {
  const { columns, rows, firstRow, slit } = grid;
  const half = slitLength(slit) / 2;
  for (let column = 0; column < columns; column++) {
    const low = Math.max(0, -firstRow[column], Math.ceil(rowAt(grid, column, -half)));
    const high = Math.min(rows, width - firstRow[column], Math.floor(rowAt(grid, column, half)) + 1);
    const target = (slit.start + column) * width + firstRow[column] + low;
    if (high > low) data.set(values.subarray(column * rows + low, column * rows + high), target);
  }
}

function paint(
  slits: readonly ExtractedSlit[],
  layer: Layer,
  put: (grid: SlitGrid, values: Float32Array) => void,
): void {
  const scratch = new Float32Array(Math.max(0, ...slits.map(({ survey }) => survey.scene.sky.length)));
  for (const slit of slits) {
    const values = scratch.subarray(0, slit.survey.scene.sky.length);
    layer(slit, values);
    put(slit.survey.scene.cut, values);
  }
}

/** The products on the detector's pixels. They cover the same pixels, so one buffer serves all; off the slits they are 0. */
export async function writeDetectorImages(output: ScienceOutput): Promise<void> {
  const { slits, raw, fringes } = output.reduction;
  const { width, height, orientation } = raw.assembled;
  const data = new Float32Array(width * height);
  const image = orientation.transposed ? { width: height, height: width, data } : { width, height, data };
  const put = (grid: SlitGrid, values: Float32Array): void =>
    orientation.transposed ? scatterTransposed(grid, values, image) : scatter(grid, values, data, width);
  const write = (kind: ScienceKind, unit: string, draw: () => void): Promise<void> =>
    output.write(kind, () => (draw(), [{ image }]), [['BUNIT', unit]]);
  const wavelengths: Layer = ({ survey, shift }, into) =>
    pixelWavelengths(survey.scene.cut, survey.solution.dispersion, shift, into);

  await write('unmapped', 'ADU', () => paint(slits, cleaned, put));
  await write('unmappedError', 'ADU', () => paint(slits, errors, put));
  await write('unmappedSky', output.unit, () => paint(slits, skyAlone(output.scale), put));
  if (output.parameters.skyalign !== -1) await write('wavelengthMap', 'Angstrom', () => paint(slits, wavelengths, put));
  if (fringes) await write('fringes', 'ADU', () => fringes.forEach(({ grid, values }) => put(grid, values)));
}

/** Waits for the rectified slits with their sky and its variance, and the sky alone. */
export type RectifiedSlits = () => { image: Planes; sky: Image };

/** Other threads rectify, if there are any, while the other products are written. */
export function beginRectifying({ reduction, scale }: ScienceOutput, given?: ThreadPool): RectifiedSlits {
  const { slits, raw, calibrations } = reduction;
  const { grid } = calibrations;
  const pool = sharingPool(slits.length, given);
  const size = { width: grid.count, height: rectifiedHeight(calibrations.solutions) };
  const [all, variance, sky] = [0, 1, 2].map(() => floatsForWork(size.width * size.height, pool));
  const common = { grid, detectorHeight: raw.assembled.height, replaced: REPLACED, factor: scale };
  const pieces = slits.map((slit) => {
    const solution = bareSolution(alignedSolution(solutionOf(slit), slit.shift));
    const order = { ...common, scene: slit.survey.scene, solution, into: { all, variance, sky } };
    return beginWork(RECTIFY_SCENE, order, pool);
  });
  return () => {
    for (const piece of pieces.toReversed()) piece.help();
    for (const piece of pieces) piece.result();
    return { image: { ...size, data: all, variance }, sky: { ...size, data: sky } };
  };
}

/** The rectified products. Each is made in the buffer of the one before. */
export async function writeRectifiedImages(
  output: ScienceOutput,
  rectified: RectifiedSlits,
  fluxScale?: FluxScale,
): Promise<void> {
  const { slits, calibrations } = output.reduction;
  const { image, sky } = rectified();
  const sigmas = { ...image, data: takeRoots(image.variance ?? new Float32Array(image.data.length)) };
  const cardsIn = (unit: string): HeaderEntry[] => [...rectifiedCards(calibrations.grid), ['BUNIT', unit]];
  const name = calibrations.dialect.instrument === 'vimos' ? 'ERROR' : 'IMAGE.ERR';
  const write = (kind: ScienceKind, unit: string): Promise<void> =>
    output.write(
      kind,
      (): HduToWrite[] => [{ image }, { name, header: Header.from(cardsIn(unit)), image: sigmas }],
      cardsIn(unit),
    );

  await write('mappedAll', output.unit);
  await output.write('mappedSky', () => [{ image: sky }], cardsIn(output.unit));
  const { width, data } = image;
  addScaled(data, sky.data, -1);
  await write('mapped', output.unit);
  if (!fluxScale) return;
  for (const solution of slits.map(solutionOf)) {
    const factors = fluxScale(solution).map((factor) => factor / output.scale);
    const { position, length } = solution.rows;
    for (let row = position; row < position + length; row++) {
      for (let bin = 0, i = row * width; bin < width; bin++, i++) {
        data[i] *= factors[bin];
        sigmas.data[i] *= factors[bin];
      }
    }
  }
  await write('mappedFlux', ESO_FLUX_NAME);
}
