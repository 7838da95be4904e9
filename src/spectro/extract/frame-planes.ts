import { addShotNoise, modelVariance, sampleTable, withScratch } from '../../kernels/index.js';
import { evaluatePolynomial, samplePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import type { Frame } from '../detector/frame.js';
import { Flag, forEachFlagged } from '../detector/mask.js';
import { scatter, type SlitGrid } from '../slits/slit-grid.js';
import type { SlitSurvey } from './survey-slit.js';

/** What a reduction made of each detector pixel. Off the slits the sky is zero and the wavelength NaN. */
export interface FramePlanes {
  width: number;
  height: number;
  /** Less bias and dark, and divided by the flat. */
  science: Float32Array;
  variance: Float32Array;
  sky: Float32Array;
  /** The model of the objects. */
  light: Float32Array;
  wave: Float32Array;
  mask: Uint16Array;
}

function flaggedOutside(mask: Uint16Array): Uint16Array {
  const flagged = new Uint16Array(mask.length).fill(Flag.outsideSlit);
  forEachFlagged(mask, (i) => (flagged[i] |= mask[i]));
  return flagged;
}

/** The wavelength is smooth in u, so a table with a step of one pixel gives it as finely as a float holds it. */
export function pixelWavelengths(
  { u, rows }: SlitGrid,
  dispersion: Polynomial,
  shift: Polynomial,
  into: Float32Array,
): void {
  const low = Math.floor(Math.min(...u.subarray(0, rows))) - 1;
  const high = Math.ceil(Math.max(...u.subarray(u.length - rows))) + 2;
  const table = samplePolynomial(shift, high - low + 1, low).map((moved, k) =>
    evaluatePolynomial(dispersion, low + k - moved),
  );
  sampleTable(table, low, u, into);
}

/** Puts the slits' models back on the detector. */
export function framePlanes(frame: Frame, slits: readonly { survey: SlitSurvey; shift: Polynomial }[]): FramePlanes {
  const { width, height } = frame;
  const planes = {
    width,
    height,
    science: frame.data.slice(),
    variance: frame.floor.slice(),
    sky: new Float32Array(width * height),
    light: new Float32Array(width * height),
    wave: new Float32Array(width * height).fill(NaN),
    mask: flaggedOutside(frame.mask),
  };
  addShotNoise(planes.variance, frame.data, frame.gain);
  for (const { survey, shift } of slits) {
    const { cut, sky, light } = survey.scene;
    withScratch(sky.length, 1, ([values]) => {
      modelVariance(survey.scene, values);
      scatter(cut, values, planes.variance, width);
      pixelWavelengths(cut, survey.solution.dispersion, shift, values);
      scatter(cut, values, planes.wave, width);
    });
    scatter(cut, cut.data, planes.science, width);
    scatter(cut, sky, planes.sky, width);
    scatter(cut, light, planes.light, width);
    scatter(cut, cut.mask, planes.mask, width);
  }
  return planes;
}
