import type { Arc } from './arc.js';
import type { Brightness } from './brightness.js';
import { heavyTailed } from './dispersion-fit.js';
import type { Feature } from './line-table.js';
import type { Testimony } from './support.js';

/** A feature that falls on the detector. */
export interface Placed {
  feature: Feature;
  pixel: number;
  /** How far its height would be above the detection limit at level zero, in e-folds. */
  excess: number;
  /** Beyond the matched lines a filter or dichroic may have cut the light off, so absence means little. */
  outside: boolean;
}

/** A peak and a feature close enough to be the same. */
export interface Pairing {
  peak: number;
  placed: Placed;
  /** The log density of the peak's position, and the width of the prediction in pixels. */
  logPosition: number;
  sigma: number;
  /** The emitter's level that would predict the peak's height exactly. */
  level: number;
}

/** What speaks for and against one emitter. */
export interface Evidence {
  placed: Placed[];
  pairings: Pairing[];
  /** The log odds against its being lit at any one level. */
  cost: number;
}

export interface Assignment {
  levels: Float64Array;
  /** `gain` is the log odds for the pairing over a stranger; `margin` is over the next best line too. */
  chosen: { pairing: Pairing; gain: number; margin: number }[];
  /** The log odds from the lines that should show and do not, and from the choice of emitters. */
  logPenalty: number;
  /** The lines that weigh most in that penalty. */
  missed: Testimony[];
  reliability: Reliability;
}

const LEVEL_STEP = 0.6;
/** Below this log strength, a thousandth of the strongest, the lists are rough and a line's absence means little. */
const FAINT = 0;

/** How far a list is believed: the chance that a line which should show does, and the log odds against that reading. */
export interface Reliability {
  logShown: number;
  cost: number;
  /** The log chance of not seeing a line, by tenths of the scatter from -4 to 6 above the limit. */
  missedInside: Float64Array;
  missedOutside: Float64Array;
}

const missedTable = (chance: number) =>
  Float64Array.from({ length: 101 }, (_, i) => Math.log(1 - chance / (1 + Math.exp(-1.3 * (i / 10 - 4)))));

/** From the most trusting to the least. */
export const RELIABILITIES: Reliability[] = [
  { chance: 0.96, cost: 0 },
  { chance: 0.75, cost: 3 },
  { chance: 0.4, cost: 6 },
].map(({ chance, cost }) => ({
  logShown: Math.log(chance),
  cost,
  missedInside: missedTable(chance),
  missedOutside: missedTable(0.4 * chance),
}));

interface Belief {
  scatter: number;
  reliability: Reliability;
}

function logMissed({ excess, outside, feature }: Placed, level: number, { scatter, reliability }: Belief): number {
  const index = (10 * (excess + level)) / scatter + 40;
  if (!(index > 0)) return 0;
  return (outside || feature.logStrength < FAINT ? reliability.missedOutside : reliability.missedInside)[
    index < 100 ? index | 0 : 100
  ];
}

function gainOf(arc: Arc, pairing: Pairing, level: number, belief: Belief): number {
  const peak = arc.peaks[pairing.peak];
  const surprise = peak.saturated ? Math.max(0, pairing.level - level) : pairing.level - level;
  const height = heavyTailed(surprise / belief.scatter) / (belief.scatter * peak.strangeness);
  const shown = belief.reliability.logShown - logMissed(pairing.placed, level, belief);
  // The faintest lines are many, and would offer a reading for every bright peak if the tails forgave them too.
  const unfit = pairing.placed.feature.logStrength < FAINT ? Math.max(0, surprise - 2.5) : 0;
  return pairing.logPosition + Math.log(height) - peak.logDensity + shown - unfit;
}

/** What these pairings gain at a level beyond what is explained. They come peak by peak, and each peak counts once. */
function gainAt(arc: Arc, open: Pairing[], explained: Float64Array, level: number, belief: Belief): number {
  let total = 0;
  for (let i = 0, top = 0; i < open.length; i++) {
    const { peak } = open[i];
    top = Math.max(top, gainOf(arc, open[i], level, belief) - explained[peak]);
    if (i + 1 < open.length && open[i + 1].peak === peak) continue;
    total += top;
    top = 0;
  }
  return total;
}

/** Takes off for the lines that should show, until the total is no more than `bar`. */
function lessMissed(total: number, bar: number, placed: Placed[], level: number, belief: Belief): number {
  for (let i = 0; i < placed.length && total > bar; i++) total += logMissed(placed[i], level, belief);
  return total;
}

/** The level at which an emitter explains most that the others do not; NaN if it is better left out. */
function bestLevel(arc: Arc, evidence: Evidence, explained: Float64Array, belief: Belief): number {
  const { pairings, placed, cost } = evidence;
  const open = pairings.filter((pairing) => gainOf(arc, pairing, pairing.level, belief) > explained[pairing.peak]);
  const steps = new Set(open.map((pairing) => Math.round(pairing.level / LEVEL_STEP)));
  let best = NaN;
  let bestTotal = cost;
  steps.forEach((step) => {
    const level = step * LEVEL_STEP;
    const total = lessMissed(gainAt(arc, open, explained, level, belief), bestTotal, placed, level, belief);
    if (!(total > bestTotal)) return;
    best = level;
    bestTotal = total;
  });
  return best;
}

function raiseTo(values: Float64Array, others: Float64Array): void {
  for (let i = 0; i < others.length; i++) values[i] = Math.max(values[i], others[i]);
}

/** Decides which emitters are lit and how brightly, one at a time. */
function chooseLevels(arc: Arc, evidence: readonly Evidence[], start: Float64Array, belief: Belief): Float64Array {
  const levels = start.slice();
  const gainsOf = (emitter: number) => {
    if (Number.isNaN(levels[emitter])) return undefined;
    const gains = new Float64Array(arc.peaks.length);
    for (const pairing of evidence[emitter].pairings) {
      gains[pairing.peak] = Math.max(gains[pairing.peak], gainOf(arc, pairing, levels[emitter], belief));
    }
    return gains;
  };
  const gains = evidence.map((_, emitter) => gainsOf(emitter));
  const explained = new Float64Array(arc.peaks.length);
  evidence.forEach((own, emitter) => {
    explained.fill(0);
    gains.forEach((other, index) => {
      if (other && index !== emitter) raiseTo(explained, other);
    });
    levels[emitter] = bestLevel(arc, own, explained, belief);
    gains[emitter] = gainsOf(emitter);
  });
  return levels;
}

function assignAt(arc: Arc, evidence: readonly Evidence[], levels: Float64Array, belief: Belief): Assignment {
  let logPenalty = -belief.reliability.cost;
  const missed: Testimony[] = [];
  const offers: Assignment['chosen'] = [];
  evidence.forEach(({ placed, pairings, cost }, emitter) => {
    if (Number.isNaN(levels[emitter])) return;
    logPenalty -= cost;
    for (const line of placed) {
      const logOdds = logMissed(line, levels[emitter], belief);
      logPenalty += logOdds;
      if (logOdds < -0.1) missed.push({ pixel: line.pixel, logOdds });
    }
    for (const pairing of pairings) {
      const gain = gainOf(arc, pairing, levels[emitter], belief);
      if (gain > 0) offers.push({ pairing, gain, margin: gain });
    }
  });
  return { levels, chosen: oneToOne(offers), logPenalty, missed, reliability: belief.reliability };
}

/** Which line each peak is. The levels are chosen at the given reliability, and then the reliability anew. */
export function assignLines(
  arc: Arc,
  evidence: readonly Evidence[],
  brightness: Brightness,
  reliability: Reliability,
): Assignment {
  const { scatter } = brightness;
  const levels = chooseLevels(arc, evidence, brightness.levels, { scatter, reliability });
  const total = ({ chosen, logPenalty }: Assignment) => chosen.reduce((odds, { gain }) => odds + gain, logPenalty);
  let best = assignAt(arc, evidence, levels, { scatter, reliability: RELIABILITIES[0] });
  for (const looser of RELIABILITIES.slice(1)) {
    const next = assignAt(arc, evidence, levels, { scatter, reliability: looser });
    if (total(next) <= total(best)) break;
    best = next;
  }
  return best;
}

function oneToOne(offers: Assignment['chosen']): Assignment['chosen'] {
  const byPeak = new Map<number, Assignment['chosen'][number]>();
  const taken = new Set<Placed>();
  for (const offer of offers.sort((a, b) => b.gain - a.gain)) {
    const winner = byPeak.get(offer.pairing.peak);
    if (winner) winner.margin = Math.min(winner.margin, winner.gain - offer.gain);
    if (winner || taken.has(offer.pairing.placed)) continue;
    byPeak.set(offer.pairing.peak, offer);
    taken.add(offer.pairing.placed);
  }
  return [...byPeak.values()];
}
