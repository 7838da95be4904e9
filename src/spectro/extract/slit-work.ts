import { defineWork } from '../../kernels/index.js';
import { rebuiltCutout, type Cutout } from '../slits/cutout.js';
import { Refusal, type Reason } from '../verdict.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { extractSlit, type SlitOptions } from './extract-slit.js';
import { surveySlit, type SlitSurvey } from './survey-slit.js';

/** A `Refusal` does not keep its class between threads, so it travels as data. */
export type Attempt<T> = { value: T } | { refusal: Reason };

function attempt<T>(work: () => T): Attempt<T> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error.reason };
    throw error;
  }
}

export const SURVEY_SLIT = defineWork(
  'survey-slit',
  ({ cut, solution, options }: { cut: Cutout; solution: SlitSolution; options: SlitOptions }, pool) =>
    attempt(() => surveySlit(rebuiltCutout(cut), solution, { ...options, pool })),
);

/** Returns the survey too, since the extraction changes it. */
export const EXTRACT_SLIT = defineWork(
  'extract-slit',
  ({ survey, options }: { survey: SlitSurvey; options: SlitOptions }, pool) =>
    attempt(() => {
      const { cut, sky, light, noiseScale } = survey.scene;
      survey.scene = { cut: rebuiltCutout(cut), sky, light, noiseScale };
      return { survey, extracted: extractSlit(survey, { ...options, pool }) };
    }),
);
