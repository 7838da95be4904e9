import type { PixelStatistics } from './pixel-statistics.js';
import type { AxisScene, Scene } from './scene.js';

export type Axis = 'x' | 'y';

/** `smooth` is a flat or twilight, and `stars` a direct image of a field. */
export type Appearance = 'blank' | 'smooth' | 'lines' | 'trace' | 'stars';

/** Adu. More scatter than this is more likely the photon noise of a lit frame than read noise. */
export const HIGHEST_READ_NOISE = 30;
/** Amplifiers that share an image differ in level by several times the noise. */
const BLANK_RANGE_SIGMAS = 20;
/** Electrons per adu. Light brings at least the photon noise that this gain gives it; an offset brings none. */
const HIGHEST_GAIN = 10;
/** Of the tallest line: the bumps that a slit's flaws leave in an arc are lower than this. */
const FAINTEST_TRACE = 0.015;
const FEWEST_STARS = 3;

export const otherAxis = (axis: Axis): Axis => (axis === 'x' ? 'y' : 'x');

/** The scatter where there is least light, and at least that of rounding. */
export const quietNoise = ({ dim }: Scene): number => Math.max(dim.noise, 0.3);

/** The light of the brightest tenth of the frame, in units of the noise of the darkest. */
export const brightness = (scene: Scene, low: number): number => (scene.bright.level - low) / quietNoise(scene);

/** Whether ridges tower over the light between them, unlike fringes, or the slits and orders of a flat. */
export function standsOut(ridges: AxisScene, scene: Scene, low: number): boolean {
  return ridges.count > 0 && ridges.contrast > 0.5 && ridges.height > 1.3 * (scene.bright.level - low);
}

/** Whether the light changes by less than a fifth along either axis, which that of a lamp's spectrum seldom does. */
export function isEven({ bright, dim, x, y }: Scene, low: number): boolean {
  const light = Math.max(bright.level - low, bright.noise ** 2 / 2);
  return Math.max(bright.level - dim.level, x.slope, y.slope) < 0.3 * light;
}

function holdsLight(scene: Scene, low: number): boolean {
  const { dim, bright, x, y } = scene;
  const noise = quietNoise(scene);
  const graded = Math.max(x.slope, y.slope) > 20 * noise;
  const grainy = bright.level - dim.level > 6 * noise && bright.noise > 1.5 * noise;
  const aboveOverscan = dim.level - low > 8 * noise && noise ** 2 > (dim.level - low) / HIGHEST_GAIN;
  return graded || grainy || aboveOverscan || dim.level >= 65_535;
}

function sceneAppearance(scene: Scene, low: number, axis: Axis): Appearance {
  const [along, across] = [scene[axis], scene[otherAxis(axis)]];
  const flooded = brightness(scene, low) > 100;
  const source = across.count > 0 && across.contrast > (flooded ? 0.45 : 0.18);
  if (source && across.height > FAINTEST_TRACE * along.height) return 'trace';
  if (standsOut(along, scene, low) || (along.count >= 2 && along.contrast > (flooded ? 0.7 : 0.3))) return 'lines';
  const lit = holdsLight(scene, low);
  if (scene.stars >= FEWEST_STARS && (!lit || isEven(scene, low))) return 'stars';
  return lit ? 'smooth' : 'blank';
}

/** For a tiny frame, and for a summary that an earlier release stored. */
function cutAppearance(pixels: PixelStatistics, axis: Axis): Appearance {
  const [along, across] = [pixels[axis], pixels[otherAxis(axis)]];
  if (across.peaks > 0 && across.tallest > 0.02 * along.tallest) return 'trace';
  if (along.peaks >= 3) return 'lines';
  const level = pixels.maximum - pixels.low <= BLANK_RANGE_SIGMAS * pixels.noise && pixels.noise < HIGHEST_READ_NOISE;
  return level && along.peaks === 0 ? 'blank' : 'smooth';
}

/** What the pixels look like, given the raw axis of the dispersion. */
export function appearanceOf(pixels: PixelStatistics, dispersionAxis: Axis): Appearance {
  const { scene, low } = pixels;
  return scene ? sceneAppearance(scene, low, dispersionAxis) : cutAppearance(pixels, dispersionAxis);
}

/** How strongly one frame says that the dispersion runs along x (positive) or along y (negative). */
export function axisVote({ scene, low }: PixelStatistics): number {
  if (!scene) return 0;
  const evidenceFor = (axis: Axis) => {
    const [along, across] = [scene[axis], scene[otherAxis(axis)]];
    // Lines are many, and sources few.
    if (along.count >= 6 && along.count > 2 * across.count && standsOut(along, scene, low)) return 3;
    if (across.count <= 2 && across.height > 5 * along.height && standsOut(across, scene, low)) return 1.5;
    const lamp = along.count + across.count === 0 && brightness(scene, low) > 100;
    return lamp && along.slope > 3 * across.slope ? 0.75 : 0;
  };
  return evidenceFor('x') - evidenceFor('y');
}
