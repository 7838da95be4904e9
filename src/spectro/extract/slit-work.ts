import { defineWork } from '../../kernels/index.js';
import { attempt } from '../attempt.js';
import { rebuiltCutout, type Cutout } from '../slits/cutout.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { extractSlit, type SlitOptions } from './extract-slit.js';
import { surveySlit, type SlitSurvey } from './survey-slit.js';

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
