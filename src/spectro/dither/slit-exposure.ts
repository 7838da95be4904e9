import type { Polynomial } from '../../numeric/polynomial.js';
import type { SlitSurvey } from '../extract/survey-slit.js';

/** One slit in one of several exposures, with its sky fitted. All exposures of a slit share one grid. */
export interface SlitExposure {
  survey: SlitSurvey;
  /** Its flexure. */
  shift: Polynomial;
  /** Pixels along the slit by which its objects lie from those of the first exposure. */
  offset: number;
  seconds: number;
}
