// What is said here reaches product headers, so local runs and the service must share it.
import type { Reason } from '../spectro/verdict.js';
import type { StepInput } from './plan.js';

type Ending = { status: 'succeeded' } | { status: 'refused' | 'failed' | 'cancelled'; reason: Reason };

/** What came of an earlier step: how it ended, and its files of the tag in question. */
export interface StepYield<File> {
  ending?: Ending;
  files: File[];
}

/** The steps that must have ended before an input is known. */
export const stepsBehind = ({ step, fallbacks = [] }: StepInput): string[] => [step, ...fallbacks.map((f) => f.step)];

/**
 * The files of the first of an input's steps that gave any, and the step's warnings brought up to date;
 * or why the step cannot run.
 */
export function resolveInput<File>(
  input: StepInput,
  warnings: readonly Reason[],
  yieldOf: (step: string) => StepYield<File>,
): { files: File[]; warnings: Reason[] } | { refusal: Reason } {
  const { files, ending } = yieldOf(input.step);
  if (files.length > 0) return { files, warnings: [...warnings] };
  const cause = ending && ending.status !== 'succeeded' ? ` ${ending.reason.message}` : '';
  const failure = `The step ${input.step} gave no ${input.tag}.${cause}`;

  const fallback = input.fallbacks?.find(({ step }) => yieldOf(step).files.length > 0);
  if (fallback) {
    const standing = warnings.filter(({ message }) => !input.warnings?.some((own) => own.message === message));
    const message = `${failure} That of ${fallback.step} was used instead. ${fallback.why}`;
    return {
      files: yieldOf(fallback.step).files,
      warnings: [...standing, { code: 'calibration-replaced', message }, ...fallback.warnings],
    };
  }
  const { lacking } = input;
  const reason = lacking
    ? { code: lacking.code, message: `${lacking.message} ${failure}` }
    : { code: 'calibration-missing', message: failure };
  return input.optional ? { files: [], warnings: [...warnings, reason] } : { refusal: reason };
}
