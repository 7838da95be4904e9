export type Verdict = 'good' | 'warning' | 'refused';

/** Why a result is less than good: a stable kebab-case code, and a sentence with the cause and what to do. */
export interface Reason {
  code: string;
  message: string;
}

export interface Judgement {
  verdict: Verdict;
  reasons: Reason[];
}

/** Good without warnings, a warning with them. Repeats count once. */
export function judge(warnings: readonly Reason[]): Judgement {
  const reasons = [...new Map(warnings.map((reason) => [reason.message, reason])).values()];
  return { verdict: reasons.length > 0 ? 'warning' : 'good', reasons };
}

/** The data cannot give a trustworthy result. Trying again with the same inputs is pointless. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }

  get reason(): Reason {
    return { code: this.code, message: this.message };
  }
}
