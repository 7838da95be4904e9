import type { Reason } from '../spectro/verdict.js';

type Ending = { status: 'succeeded' } | { status: 'refused' | 'failed' | 'cancelled'; reason: Reason };

/** Why a step lacks an input. As a warning it reaches product headers, so local runs and the service must word it alike. */
export function missingCalibration({ step, tag }: { step: string; tag: string }, earlier?: Ending): Reason {
  const cause = earlier && earlier.status !== 'succeeded' ? ` ${earlier.reason.message}` : '';
  return { code: 'calibration-missing', message: `The step ${step} gave no ${tag}.${cause}` };
}
