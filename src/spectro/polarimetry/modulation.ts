import { Refusal, type Reason } from '../verdict.js';

export type Retarder = 'half-wave' | 'quarter-wave';
export type StokesName = 'q' | 'u' | 'v';

export interface RetarderSetting {
  /** The exposure's name, for messages. */
  name: string;
  retarder: Retarder;
  /** Degrees from the Wollaston prism's axis. */
  angle: number;
}

/** Two exposures, by index, between which the beams swap: the ordinary beam holds I + X in `plus` and I - X in `minus`. */
export interface SwapPair {
  stokes: StokesName;
  plus: number;
  minus: number;
}

export interface Modulation {
  retarder: Retarder;
  pairs: SwapPair[];
  warnings: Reason[];
}

/** Degrees. A half-wave plate that is this far off turns the measured angle by twice as much. */
const ANGLE_TOLERANCE = 0.25;

/** The angles at which a parameter enters with each sign. They repeat with the period. */
const CYCLES: Record<Retarder, { period: number; steps: SwapPair[] }> = {
  'half-wave': {
    period: 90,
    steps: [
      { stokes: 'q', plus: 0, minus: 45 },
      { stokes: 'u', plus: 22.5, minus: 67.5 },
    ],
  },
  'quarter-wave': { period: 180, steps: [{ stokes: 'v', plus: 45, minus: -45 }] },
};

/** `a - b`, brought within half a period of zero. */
export function angleBetween(a: number, b: number, period: number): number {
  return a - b - period * Math.round((a - b) / period);
}

/**
 * Pairs the exposures, which are in the order of time, so that each is set against its nearest opposite.
 * Refuses mixed plates, an angle off the plate's steps, and a sequence that lacks a step.
 */
export function checkRetarderAngles(settings: readonly RetarderSetting[]): Modulation {
  if (settings.length === 0) throw new Refusal('retarder-angle-missing', 'There are no exposures.');
  const { retarder } = settings[0];
  const other = settings.find((setting) => setting.retarder !== retarder);
  if (other) {
    throw new Refusal(
      'retarders-mixed',
      `${settings[0].name} was taken through the ${retarder} plate and ${other.name} through the ${other.retarder} plate. Reduce linear and circular polarimetry apart.`,
    );
  }
  const { period, steps } = CYCLES[retarder];
  const angles = steps.flatMap(({ plus, minus }) => [plus, minus]).sort((a, b) => a - b);
  const needed = `The ${retarder} plate needs ${angles.join(', ')} degrees, or those plus a multiple of ${period}.`;
  const takenAt = (angle: number) =>
    settings.flatMap((setting, k) =>
      Math.abs(angleBetween(setting.angle, angle, period)) <= ANGLE_TOLERANCE ? k : [],
    );

  const onStep = new Set(angles.flatMap(takenAt));
  const stray = settings.find((_, k) => !onStep.has(k));
  if (stray)
    throw new Refusal('retarder-angle-invalid', `${stray.name} was taken at ${stray.angle} degrees. ${needed}`);
  const missing = angles.filter((angle) => takenAt(angle).length === 0);
  if (missing.length > 0) {
    throw new Refusal('retarder-angle-missing', `There is no exposure at ${missing.join(' or ')} degrees. ${needed}`);
  }

  const pairs = steps.flatMap(({ stokes, plus, minus }) =>
    pairInTime(takenAt(plus), takenAt(minus)).map(([a, b]) => ({ stokes, plus: a, minus: b })),
  );
  const paired = new Set(pairs.flatMap(({ plus, minus }) => [plus, minus]));
  const warnings = settings
    .filter((_, k) => !paired.has(k))
    .map(({ name, angle }) => ({
      code: 'exposure-unpaired',
      message: `${name}, at ${angle} degrees, has no partner with the beams swapped, and is left out of the Stokes parameters. Add one at ${angle + period / 2} degrees.`,
    }));
  return { retarder, pairs, warnings };
}

/** Pairs two rising lists in order. The longer one gives up the entries that are farthest from any of the other. */
function pairInTime(first: number[], second: number[]): [number, number][] {
  const trimmed = (own: number[], others: number[]) => {
    const distance = (k: number) => Math.min(...others.map((other) => Math.abs(other - k)));
    return own
      .toSorted((a, b) => distance(a) - distance(b))
      .slice(0, others.length)
      .sort((a, b) => a - b);
  };
  const partners = trimmed(second, first);
  return trimmed(first, second).map((k, n) => [k, partners[n]]);
}
