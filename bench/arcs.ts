// Scores line identification on disguised copies of real arcs, and on decoys.
// npx tsx bench/arcs.ts FOLDER [--hints lamps] [--disguises half,third] [--only NAME] [--decoys 100] [--seed 1]
import { parseArgs } from 'node:util';
import { evaluatePolynomial, rms } from '../src/numeric/index.js';
import { createRandom } from '../src/numeric/random.js';
import { builtInReferences } from '../src/runner/reference-tables.js';
import { Refusal } from '../src/spectro/verdict.js';
import { identifyArc, type ArcSolution, type IdentifyOptions } from '../src/spectro/wavelength/identify-arc.js';
import { findPeaks } from '../src/spectro/wavelength/peaks.js';
import { decoy, DISGUISES, dispersionOf, readArcs, type KnownArc } from './disguised-arcs.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    hints: { type: 'string', default: 'lamps' },
    disguises: { type: 'string', default: Object.keys(DISGUISES).join() },
    only: { type: 'string', default: '' },
    decoys: { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
  },
});
const seed = Number(options.seed);

function attempt(
  flux: Float64Array,
  { lamps, dispersion }: IdentifyOptions,
  withheld: string[] = [],
): ArcSolution | Refusal {
  const hints = { none: {}, dispersion: { lamps, dispersion } }[options.hints] ?? { lamps };
  try {
    const lists = Object.entries(builtInReferences().lines()).filter(([lamp]) => !withheld.includes(lamp));
    return identifyArc(flux, Object.fromEntries(lists), hints);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Right: 70% of the known span, with an rms under 0.5 pixel. Wrong: a trusted pixel is more than 3 off. */
function outcomeOf(arc: KnownArc): [outcome: string, detail: string] {
  const { flux, wave, known, lamps } = arc;
  const solution = attempt(flux, { lamps, dispersion: 1.1 * dispersionOf(arc) }, arc.withheld);
  if (solution instanceof Refusal) return ['refused', `${solution.code}, ${findPeaks(flux).peaks.length} peaks`];
  const { polynomial, valid, logOdds, lines } = solution;
  const span = [...wave.keys()].filter((i) => i > 0 && wave[i] >= known[0] && wave[i] <= known[1]);
  const judged = span.filter((i) => i >= valid[0] && i <= valid[1]);
  if (span.length === 0 && !arc.withheld) return ['unjudged', 'no bright line of the known span is left'];
  const errors = judged.map((i) => Math.abs((evaluatePolynomial(polynomial, i) - wave[i]) / (wave[i] - wave[i - 1])));
  const worst = Math.max(...errors);
  const detail =
    `worst ${worst.toFixed(1)} at ${judged[errors.indexOf(worst)]}, rms ${rms(errors).toFixed(2)}, valid ${valid.join('-')} of ${span[0]}-${span.at(-1)}, ` +
    `${lines.length} lines of ${solution.lamps.join()}, log odds ${logOdds.toFixed(0)}`;
  if (errors.length === 0 || worst > 3) return ['wrong', detail];
  return [judged.length >= 0.7 * span.length && rms(errors) < 0.5 ? 'right' : 'rough', detail];
}

/** Prints how often each outcome came, and the mean CPU time. */
function tally(title: string, count: number, outcomeAt: (index: number) => string): void {
  const started = process.cpuUsage();
  const counts: Record<string, number> = {};
  for (let index = 0; index < count; index++) {
    const outcome = outcomeAt(index);
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  }
  const seconds = process.cpuUsage(started).user / 1e6 / count;
  if (count > 0) console.log(`${title}: ${JSON.stringify(counts)}, ${seconds.toFixed(2)} s each`);
}

const arcs = readArcs(positionals[0]).filter(({ name }) => new RegExp(options.only).test(name));
for (const disguise of options.disguises.split(',').filter(Boolean)) {
  tally(disguise, arcs.length, (index) => {
    const random = createRandom(seed, disguise + arcs[index].name);
    const arc = DISGUISES[disguise](arcs[index], random);
    const [flux, wave] = random.uniform() < 0.5 ? [arc.flux, arc.wave] : [arc.flux.toReversed(), arc.wave.toReversed()];
    const [outcome, detail] = outcomeOf({ ...arc, flux, wave });
    const range = `${arc.wave[0].toFixed(0)}-${arc.wave.at(-1)?.toFixed(0)}`;
    if (outcome !== 'right') console.log(`  ${outcome} ${arc.name} ${range}: ${detail}`);
    return outcome;
  });
}
tally('decoys', Number(options.decoys), (index) => {
  const answer = attempt(decoy(createRandom(seed, `decoy ${index}`)), { lamps: ['He', 'Ne', 'Ar'] });
  return answer instanceof Refusal ? 'refused' : `accepted with log odds ${answer.logOdds.toFixed(0)}`;
});
