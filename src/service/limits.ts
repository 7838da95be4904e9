import { Rejection } from './errors.js';

export interface Limits {
  /** Of one uploaded file, as sent. */
  uploadBytes: number;
  /** In one reduction, one job or one upload. */
  frames: number;
}

export const DEFAULT_LIMITS: Limits = { uploadBytes: 2 * 2 ** 30, frames: 5_000 };

export function checkFrameCount(count: number, { frames }: Limits): void {
  if (count > frames) throw new Rejection('too-large', 'too-many-frames', `The limit is ${frames} frames at a time.`);
}
