import { limitSetting, resolveLimits } from '../formats/limits.js';
import { Rejection } from './errors.js';

export interface Limits {
  /** Of one uploaded file, as sent. */
  uploadBytes: number;
  /** In one reduction, one job or one upload. */
  frames: number;
}

export function serviceLimits({
  uploadBytes = Infinity,
  frames = limitSetting('frames'),
}: Partial<Limits> = {}): Limits {
  return { uploadBytes: Math.min(uploadBytes, resolveLimits().fileBytes), frames };
}

export function checkFrameCount(count: number, { frames }: Limits): void {
  if (count > frames) throw new Rejection('too-large', 'too-many-frames', `The limit is ${frames} frames at a time.`);
}
