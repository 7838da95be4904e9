import { checkSameSize } from '../detector/calibrate.js';
import type { Frame, Master } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import type { FramePlanes } from './frame-planes.js';

/**
 * A minus B, for a pair of nodded exposures. What B shows beyond its own models of sky and objects is taken from A:
 * fringes and whatever else no smooth sky can follow. That equals the plain difference with its left-over sky fitted,
 * but leaves no negative trace, and keeps A's sky for the errors and the flexure. `scale` is A's exposure over B's.
 */
export function subtractNod(frame: Frame, other: FramePlanes, scale: number, flat?: Master): void {
  checkSameSize(frame, { ...other, data: other.science }, 'other frame of the nod');
  const { data, floor, mask } = frame;
  const { science, sky, light, variance, mask: flags } = other;
  for (let i = 0; i < data.length; i++) {
    if (flags[i] & Flag.outsideSlit) continue;
    // B's planes were divided by the flat, which A has yet to be.
    const factor = flat ? scale * flat.data[i] : scale;
    mask[i] |= flags[i];
    data[i] -= flags[i] === 0 ? factor * (science[i] - sky[i] - light[i]) : 0;
    floor[i] += factor * factor * variance[i];
  }
}
