import type { Reason } from '../spectro/verdict.js';
import type { StepOutcome } from './report.js';

/** Why a step lacks an input. As a warning it reaches product headers, so local runs and the service must word it alike. */
export function missingCalibration({ step, tag }: { step: string; tag: string }, earlier?: StepOutcome): Reason {
  const cause = earlier && earlier.status !== 'succeeded' ? ` ${earlier.reason.message}` : '';
  return { code: 'calibration-missing', message: `The step ${step} gave no ${tag}.${cause}` };
}
