import { median, mean } from '../../numeric/statistics.js';
import type { Response } from './response.js';
import { curveAt, pixelWidths, type Curve } from './tables.js';

export interface CombinedResponse {
  response: Response;
  /** For each of those given: the light that it gathered as a share of the best one's, and whether it was used. */
  throughput: number[];
  used: boolean[];
}

/** A star that gave less than this share of the best one's light was behind cloud or beside the slit. */
const LEAST_THROUGHPUT = 0.7;
/** Tables differ in shape by about this share, however well a star is exposed. */
const TABLE_ERROR = 0.01;
/** Angstrom over which a curve's weight fades in, so that its end leaves no step. */
const FADE = 200;

/** The median logarithm of one curve over another; NaN where they share no wavelength. */
const logRatio = (a: Curve, b: Curve) => median(a.value.map((value, i) => Math.log(value / curveAt(b, a.wave[i]))));
const lastOf = (values: Float64Array) => values[values.length - 1];

/** The weighted mean shape of several responses of one set-up, at their mean level. */
export function combineResponses(responses: readonly Response[]): CombinedResponse {
  const widest = responses.reduce((a, b) => (lastOf(b.wave) - b.wave[0] > lastOf(a.wave) - a.wave[0] ? b : a));
  const levels = responses.map((response) => (response === widest ? 0 : logRatio(response, widest) || 0));
  const throughput = levels.map((level) => Math.exp(Math.min(...levels) - level));
  const used = throughput.map((share) => share >= LEAST_THROUGHPUT);
  const members = responses.map((response, k) => ({ ...response, level: levels[k] })).filter((_, k) => used[k]);
  if (members.length === 1) return { response: responses[used.indexOf(true)], throughput, used };

  const common = mean(members.map(({ level }) => level));
  const low = Math.min(...members.map(({ wave }) => wave[0]));
  const high = Math.max(...members.map(({ wave }) => lastOf(wave)));
  const steps = Math.ceil((high - low) / median(pixelWidths(widest.wave)));
  const wave = Float64Array.from({ length: steps + 1 }, (_, k) => Math.min(high, low + ((high - low) * k) / steps));
  const [value, error] = [wave.slice(), wave.slice()];
  wave.forEach((at, i) => {
    let [total, weights, variance] = [0, 0, 0];
    for (const member of members) {
      const inside = Math.min(at - member.wave[0], lastOf(member.wave) - at);
      if (inside < 0) continue;
      const noise = member.error ? curveAt({ wave: member.wave, value: member.error }, at) : 0;
      const weight = Math.min(1, 1e-3 + inside / FADE) / (noise ** 2 + TABLE_ERROR ** 2);
      total += weight * (Math.log(curveAt(member, at)) - member.level);
      weights += weight;
      variance += (weight * noise) ** 2;
    }
    value[i] = Math.exp(common + total / weights);
    error[i] = Math.sqrt(variance) / weights;
  });
  return { response: { wave, value, error, perFlatSed: widest.perFlatSed }, throughput, used };
}
