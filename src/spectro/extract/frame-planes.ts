import { evaluatePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { varianceOf, type Frame } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { scatter } from '../slits/slit-grid.js';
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

/** Puts the slits' models back on the detector. */
export function framePlanes(frame: Frame, slits: readonly { survey: SlitSurvey; shift: Polynomial }[]): FramePlanes {
  const { width, height } = frame;
  const planes = {
    width,
    height,
    science: frame.data.slice(),
    variance: varianceOf(frame),
    sky: new Float32Array(width * height),
    light: new Float32Array(width * height),
    wave: new Float32Array(width * height).fill(NaN),
    mask: frame.mask.map((flags) => flags | Flag.outsideSlit),
  };
  for (const { survey, shift } of slits) {
    const { cut, sky, light } = survey.scene;
    const { u, floor, shot } = cut;
    const values = new Float32Array(u.length);
    for (let i = 0; i < u.length; i++) values[i] = floor[i] + shot[i] * Math.max(0, sky[i] + light[i]);
    scatter(cut, values, planes.variance, width);

    // The wavelength is smooth in u, so a table with a step of one pixel gives it to a millionth of one.
    const low = Math.floor(Math.min(...u.subarray(0, cut.rows))) - 1;
    const high = Math.ceil(Math.max(...u.subarray(u.length - cut.rows))) + 2;
    const table = Float64Array.from({ length: high - low + 1 }, (_, k) =>
      evaluatePolynomial(survey.solution.dispersion, low + k - evaluatePolynomial(shift, low + k)),
    );
    for (let i = 0; i < u.length; i++) {
      const below = (u[i] - low) | 0;
      values[i] = table[below] + (u[i] - low - below) * (table[below + 1] - table[below]);
    }
    scatter(cut, values, planes.wave, width);
    scatter(cut, cut.data, planes.science, width);
    scatter(cut, sky, planes.sky, width);
    scatter(cut, light, planes.light, width);
    scatter(cut, cut.mask, planes.mask, width);
  }
  return planes;
}
