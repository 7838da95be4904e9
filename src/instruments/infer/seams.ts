import { robustSigma } from '../../numeric/statistics.js';
import { type Axis, lengthOf, levelIn, meanProfile, type Span, type View } from './views.js';

/** The step between lines `at - 1` and `at`, if it is sudden, lasts, and stands out from the scatter nearby. */
export function stepAt(profile: Float64Array, at: number, [from, to]: Span, sigmas: number): number {
  const reach = Math.min(8, at - from, to - at);
  if (reach < 3) return 0;
  const near = profile.subarray(Math.max(from, at - 32), Math.min(to, at + 32));
  const sigma = robustSigma(near.subarray(1).map((value, i) => value - near[i]));
  const jump = profile[at] - profile[at - 1];
  const lasting = levelIn(profile, [at, at + reach]) - levelIn(profile, [at - reach, at]);
  const beside = Math.max(Math.abs(profile[at - 1] - profile[at - 2]), Math.abs(profile[at + 1] - profile[at]));
  const size = Math.min(Math.abs(jump), Math.abs(lasting));
  const sudden = beside < 0.3 * size + 3 * sigma && Math.abs(jump - lasting) < 0.5 * size + 2 * sigma;
  return size > sigmas * sigma && sudden ? lasting : 0;
}

const bandsOf = (views: readonly View[], axis: Axis) =>
  views[0].bands[axis].map((_, band) => meanProfile(views.map((view) => view.bands[axis][band])));

/** In frames without light, a step anywhere is a seam. Unlike a band of warm columns, it does not step back. */
function biasSteps(blank: readonly View[], axis: Axis, span: Span): number[] {
  const margin = Math.max(16, Math.floor(lengthOf(span) / 20));
  const least = 0.3 * blank[0].noise;
  const found = new Set<number>();
  for (const profile of bandsOf(blank, axis)) {
    for (let at = span[0] + margin; at <= span[1] - margin; at++) {
      if (Math.abs(profile[at] - profile[at - 1]) < least) continue;
      const step = stepAt(profile, at, span, 5);
      if (step === 0) continue;
      const wide = levelIn(profile, [at, at + margin]) - levelIn(profile, [at - margin, at]);
      if (Math.abs(step) > least && Math.abs(wide / step - 1) < 0.4) found.add(at);
    }
  }
  return [...found].sort((a, b) => a - b).filter((at, k, all) => k === 0 || at - all[k - 1] >= margin);
}

export function equalCuts([from, to]: Span, parts: number): number[] {
  return Array.from({ length: parts - 1 }, (_, k) => from + Math.round(((k + 1) * (to - from)) / parts));
}

/** Where amplifiers meet among the exposed lines, and how that is known. */
export function findSeams(views: readonly View[], axis: Axis, span: Span): { cuts: number[]; why: string } {
  const blank = views.filter((view) => view.blank);
  const steps = blank.length > 0 ? biasSteps(blank, axis, span) : [];
  const regular = [2, 4].map((parts) => equalCuts(span, parts)).find((cuts) => steps.every((at) => cuts.includes(at)));
  if (steps.length > 0 && steps.length < 8) return { cuts: regular ?? steps, why: 'The bias level steps there.' };
  // Light makes steps of its own, so only the places where seams usually lie are tried.
  const lit = views.filter((view) => !view.blank);
  const seenAt = (at: number) =>
    lit.filter(({ bands }) => bands[axis].some((band) => stepAt(band, at, span, 5))).length >= 0.4 * lit.length;
  const cuts = [4, 2].map((parts) => equalCuts(span, parts)).find((places) => lit.length > 0 && places.every(seenAt));
  return { cuts: cuts ?? [], why: 'The level of the lit frames steps there.' };
}

/** Into how many equal parts of different level a strip of overscan falls. */
export function partsOfStrip(views: readonly View[], axis: Axis, strip: Span): number {
  const bands = bandsOf(views, axis);
  const stepsAt = (at: number) => bands.some((band) => Math.abs(stepAt(band, at, strip, 6)) > 0.5 * views[0].noise);
  return [4, 2].find((parts) => equalCuts(strip, parts).every(stepsAt)) ?? 1;
}
