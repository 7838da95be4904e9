import {
  type Appearance,
  appearanceOf,
  type Axis,
  brightness,
  HIGHEST_READ_NOISE,
  isEven,
  otherAxis,
  quietNoise,
  standsOut,
} from './appearance.js';
import type { FrameFacts } from './facts.js';
import { type Claim, LONGEST_BIAS } from './kind-from-header.js';
import type { PixelStatistics } from './pixel-statistics.js';
import type { Scene } from './scene.js';
import { sharesLines, type Siblings } from './siblings.js';

export interface PixelClaim extends Claim {
  /** Clear enough to overrule the header. */
  plain: boolean;
  twilight?: boolean;
}

export interface Look {
  appearance: Appearance;
  /** What the pixels would be taken for without a type. Absent for a tiny frame. */
  claim?: PixelClaim;
  /** Seems blank, but is too noisy to be sure of it. */
  noisy?: boolean;
  /** A tenth of the frame or more is bright, which a star does not make it. */
  flooded?: boolean;
}

interface View {
  scene: Scene;
  low: number;
  axis: Axis;
  facts: FrameFacts;
  siblings: Siblings;
}

/** Seconds. Lamps are seldom exposed for longer. */
const LONGEST_LAMP = 240;
/** In units of the noise: how tall the lines of a usable arc are, and how bright a usable flat is. */
const TALL_LINES = 50;
const BRIGHT_FLAT = 60;
/** Sky lines seldom stand this far above the noise, nor gain it as fast as this many sigma a second. */
const TALLER_THAN_SKY = 500;
const FASTER_THAN_SKY = 3;

function unlit({ facts: { exposureTime = 0 } }: View): PixelClaim {
  return exposureTime <= LONGEST_BIAS
    ? { kind: 'bias', why: 'It holds no light', plain: false }
    : { kind: 'dark', why: `It holds no light after ${exposureTime} s`, plain: false };
}

function linesAlone({ scene, low, axis, facts: { exposureTime }, siblings }: View): PixelClaim {
  const lines = scene[axis];
  const height = lines.height / quietNoise(scene);
  const tall = height > TALL_LINES && lines.count >= 3 && standsOut(lines, scene, low);
  const [likeArc, likeSky] = [siblings.arcLines, siblings.skyLines].map((patterns) => sharesLines(lines, patterns));
  if (likeSky && !likeArc) {
    return { kind: 'science', why: "It shows the same lines as the sky in the night's other frames", plain: true };
  }
  if (likeArc && !likeSky) return { kind: 'arc', why: 'It shows the lines of an arc, and no source', plain: tall };
  const quick = exposureTime !== undefined && exposureTime <= LONGEST_LAMP && height > FASTER_THAN_SKY * exposureTime;
  if (quick || (exposureTime === undefined && height > TALLER_THAN_SKY / 3)) {
    const plain = tall && (quick || height > TALLER_THAN_SKY);
    return { kind: 'arc', why: 'It shows lines too bright for the sky, and no source', plain };
  }
  return { kind: 'science', why: 'It shows lines as faint as those of the sky', plain: false };
}

function smoothLight({ scene, low, axis, facts, siblings: { lampFlat } }: View): PixelClaim {
  const even = isEven(scene, low);
  if (even && lampFlat && !facts.disperser) {
    return { kind: 'image', why: "It is evenly lit, without the lamp's spectrum that other frames show", plain: false };
  }
  const { troughs } = scene[axis];
  if (lampFlat && troughs >= 5 && troughs > 3 * lampFlat.troughs + 2) {
    return { kind: 'flat', why: 'A continuum with dark lines fills the slit', plain: false, twilight: true };
  }
  const bright = even ? scene.bright.noise > HIGHEST_READ_NOISE : brightness(scene, low) > BRIGHT_FLAT;
  const plain =
    bright &&
    scene[otherAxis(axis)].contrast < 0.3 &&
    scene[axis].contrast < 0.5 &&
    (facts.exposureTime ?? 0) <= LONGEST_LAMP;
  return { kind: 'flat', why: 'A smooth continuum fills the slit', plain };
}

function source({ scene, axis }: View): PixelClaim {
  const { height, contrast } = scene[otherAxis(axis)];
  const plain = height > TALL_LINES * quietNoise(scene) && contrast > 0.8;
  return { kind: 'science', why: 'It shows the spectrum of a source', plain };
}

const starField = (): PixelClaim => ({ kind: 'image', why: 'It shows stars, and no spectrum', plain: false });

const JUDGES = { blank: unlit, lines: linesAlone, smooth: smoothLight, trace: source, stars: starField };

/** An even glow without overscan shows only against the level and the noise of other frames. */
function isLifted(scene: Scene, { unlit }: Siblings): boolean {
  return unlit !== undefined && scene.dim.level > unlit.level + 20 * unlit.noise && scene.dim.noise > 2.5 * unlit.noise;
}

export function lookAt(pixels: PixelStatistics, facts: FrameFacts, siblings: Siblings): Look {
  const { axis } = siblings;
  const { scene, low } = pixels;
  const alone = appearanceOf(pixels, axis);
  if (!scene) return { appearance: alone };
  const appearance = alone === 'blank' && isLifted(scene, siblings) ? 'smooth' : alone;
  const claim = JUDGES[appearance]({ scene, low, axis, facts, siblings });
  return {
    appearance,
    claim,
    noisy: scene.dim.noise >= HIGHEST_READ_NOISE,
    flooded: brightness(scene, low) > 5 * BRIGHT_FLAT,
  };
}

/** Of `OrderSigns`: above the first a frame is as rough as an arc, and below the second as smooth as a flat. */
const ROUGHNESS = { arc: 0.06, flat: 0.01 };
/** Seconds. Without a header's word, a longer exposure of smooth orders is taken for a star's. */
const LONGEST_ECHELLE_FLAT = 60;

/** `lookAt` for an echelle, whose orders would pass for the lines or the sources of a long slit. */
export function lookAtOrders(pixels: PixelStatistics, facts: FrameFacts, siblings: Siblings): Look {
  const look = lookAt(pixels, facts, siblings);
  const { orders = 0, roughness = 0 } = pixels.orderSigns?.[siblings.axis] ?? {};
  const { exposureTime = 0, target } = facts;
  if (roughness > ROUGHNESS.arc && exposureTime <= LONGEST_LAMP) {
    // A cool star is rough too, but its orders are unbroken.
    const claim = { kind: 'arc', why: 'Its orders show emission lines', plain: orders === 0 } as const;
    return { ...look, appearance: 'lines', claim };
  }
  if (orders === 0 && look.appearance === 'blank') return look;
  const lamp = orders > 0 && roughness < ROUGHNESS.flat && exposureTime <= LONGEST_ECHELLE_FLAT && !target;
  const claim: PixelClaim = lamp
    ? { kind: 'flat', why: 'Its orders show a smooth continuum', plain: false }
    : { kind: 'science', why: 'Its orders show the spectrum of a source', plain: false };
  // The lines of a long or faint arc, which its name may still tell.
  const appearance = roughness > ROUGHNESS.arc || (orders === 0 && look.appearance === 'lines') ? 'lines' : 'trace';
  return { ...look, appearance, claim, flooded: look.flooded || (orders > 0 && exposureTime <= LONGEST_LAMP) };
}
