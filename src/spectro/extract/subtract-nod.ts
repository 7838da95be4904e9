import { checkSameSize } from '../detector/calibrate.js';
import type { Frame } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { scatter } from '../slits/slit-grid.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { extractFrame, type FrameOptions } from './extract-frame.js';
import { framePlanes } from './frame-planes.js';
import { objectPixels } from './sky-windows.js';

export interface NodOptions extends FrameOptions {
  /** This frame's exposure time over the other's. */
  scale?: number;
}

/**
 * A minus B, for a pair of nodded exposures, in place. What B shows beyond its objects and its mean sky is taken from A:
 * fringes and whatever else no smooth sky can follow. That equals the plain difference with its left-over sky fitted,
 * but leaves no negative trace, and keeps A's sky for the errors and the flexure. The cores of B's objects are flagged.
 */
export function subtractNod(
  frame: Frame,
  other: Frame,
  solutions: readonly SlitSolution[],
  options: NodOptions = {},
): void {
  const { scale = 1, flat } = options;
  checkSameSize(frame, other, 'other frame of the nod');
  const { slits } = extractFrame(other, solutions, { ...options, skyDegree: 0, localSky: false });
  const { science, sky, light, variance, mask: flags } = framePlanes(other, slits);
  const cores = new Uint16Array(flags.length);
  for (const { survey, objects } of slits) {
    // Without their significance the sources claim no halo, which the light's model takes off well enough.
    const sources = objects.map(({ source }) => ({ ...source, significance: 0 }));
    scatter(survey.scene.cut, new Uint16Array(objectPixels(survey.scene.cut, sources)), cores, frame.width);
  }
  const { data, floor, mask } = frame;
  for (let i = 0; i < data.length; i++) {
    if (flags[i] & Flag.outsideSlit) continue;
    // B's planes were divided by the flat, which A has yet to be.
    const factor = flat ? scale * flat.data[i] : scale;
    mask[i] |= cores[i] ? Flag.outsideSlit : flags[i];
    data[i] -= flags[i] === 0 ? factor * (science[i] - sky[i] - light[i]) : 0;
    floor[i] += factor * factor * variance[i];
  }
}
