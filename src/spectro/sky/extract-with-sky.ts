import {
  alignOnSky,
  extractSurveys,
  type ExtractedSlit,
  type FrameOptions,
  type RefusedSlit,
} from '../extract/extract-frame.js';
import type { SlitSurvey } from '../extract/survey-slit.js';
import type { GlobalSky } from './global-sky.js';
import { restoreSky, useGlobalSky, useMedianSky } from './replace-sky.js';

export type SkyMethod = 'local' | 'global' | 'median' | 'global-median' | 'none';

export interface SkyMethodOptions extends Omit<FrameOptions, 'localSky'> {
  sky?: SkyMethod;
}

export interface SkyExtraction {
  slits: ExtractedSlit[];
  globalSky?: GlobalSky;
}

/** `extractSurveys` with a choice of sky: each slit's own spline, one spectrum for all slits, a median, both or none. */
export function extractWithSky(
  surveys: readonly SlitSurvey[],
  options: SkyMethodOptions,
  refused: RefusedSlit[],
): SkyExtraction {
  const { sky = 'local' } = options;
  let globalSky: GlobalSky | undefined;
  if (sky.startsWith('global') && surveys.length > 0) {
    const shifts = alignOnSky(surveys, options).map(({ shift }) => shift);
    globalSky = useGlobalSky(surveys, shifts);
  }
  if (sky.endsWith('median')) for (const survey of surveys) useMedianSky(survey, { residual: sky !== 'median' });
  const slits = extractSurveys(surveys, { ...options, localSky: sky === 'local' || sky === 'none' }, refused);
  if (sky === 'none') slits.forEach(restoreSky);
  return { slits, globalSky };
}
