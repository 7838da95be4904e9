import { type Reason, Refusal } from './verdict.js';

/** A `Refusal` as data, which unlike its class also survives the way between threads. */
export type Attempt<T> = { value: T; refusal?: never } | { value?: never; refusal: Reason };

/** What `work` gives, or the reason for which it refuses. */
export function attempt<T>(work: () => T): Attempt<T> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error.reason };
    throw error;
  }
}
