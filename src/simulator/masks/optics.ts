import type { Random } from '../../numeric/random.js';
import type { SlitOptions } from '../options.js';
import type { CutSlit, MaskNightOptions, MaskSetup } from './options.js';

export const USUAL_WIDTH = 3;
/** Pixels by which a straight slit across the whole detector bows to the red at its ends. */
const SMILE = 2;

const radians = (degrees: number) => (degrees * Math.PI) / 180;

/** Where the optics put each slit that reaches the detector, and what they make of its spectrum. */
export function imageSlits(
  slits: CutSlit[],
  setup: MaskSetup,
  { distortion = 0, rotation = 0 }: MaskNightOptions,
  random: Random,
): SlitOptions[] {
  const { detector, grism, binning } = setup;
  const [halfLength, halfHeight] = [(detector.length - 1) / 2, (detector.height - 1) / 2];
  const corner = Math.hypot(Math.max(...slits.map(({ shift }) => Math.abs(shift))), halfHeight);
  const [cos, sin] = [Math.cos(radians(rotation)), Math.sin(radians(rotation))];
  const project = (shift: number, row: number) => {
    const y = row - halfHeight;
    const stretch = 1 + (distortion * (shift * shift + y * y)) / corner ** 3;
    return { x: stretch * (cos * shift - sin * y), y: halfHeight + stretch * (sin * shift + cos * y) };
  };
  const nonlinearity = [random.uniform(0.02, 0.03), random.uniform(-0.006, -0.003)];
  const dispersion = grism.dispersion * binning[0] * random.uniform(0.995, 1.005);
  const lean = random.uniform(-1.2, 1.2) + (halfLength * sin) / cos;
  const curvature = SMILE / halfHeight ** 2;

  const images = slits.map((slit): SlitOptions => {
    const run = (Math.tan(radians(slit.angle ?? 0)) * slit.length) / 2;
    const lower = project(slit.shift + run, slit.center - slit.length / 2);
    const upper = project(slit.shift - run, slit.center + slit.length / 2);
    const [x, center] = [(lower.x + upper.x) / 2, (lower.y + upper.y) / 2];
    const across = center / halfHeight - 1;
    return {
      id: slit.id,
      center,
      length: upper.y - lower.y,
      shift: x + SMILE * across ** 2,
      width: slit.width ?? USUAL_WIDTH,
      blur: 0.8,
      centralWavelength: grism.reference,
      band: grism.band,
      dispersion: dispersion * (1 + (0.004 * x) / halfLength - 0.001 * across ** 2),
      nonlinearity,
      trace: [lean, 1 + 0.8 * across],
      tilt: (upper.x - lower.x) / (upper.y - lower.y) + 2 * curvature * (center - halfHeight),
      tiltChange: 0.001 * across,
      curvature,
      roughness: 0.005,
      gradient: 0.005,
    };
  });
  return images.filter(
    ({ center, length }, i) => !slits[i].blocked && center + length / 2 > 0 && center - length / 2 < detector.height,
  );
}
