// Scores line locating from three lines named by hand, on real arcs whose wavelengths are known.
// npx tsx bench/named-lines.ts FOLDER [--lamps none] [--seed 1]
import { parseArgs } from 'node:util';
import { evaluatePolynomial, rms } from '../src/numeric/index.js';
import { createRandom, type Random } from '../src/numeric/random.js';
import { builtInReferences } from '../src/runner/reference-tables.js';
import { locateArcLines, type NamedLine } from '../src/spectro/wavelength/locate/index.js';
import { findPeaks } from '../src/spectro/wavelength/peaks.js';
import { dispersionOf, readArcs, type KnownArc } from './disguised-arcs.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { lamps: { type: 'string', default: 'given' }, seed: { type: 'string', default: '1' } },
});
const catalog = builtInReferences().lines();

/** Of the 20 brightest peaks, those that the published solution puts on a line of the lamps, in rising pixel. */
function trueLines(arc: KnownArc): NamedLine[] {
  const lines = arc.lamps.flatMap((lamp) => catalog[lamp]).sort((a, b) => b.strength - a.strength);
  return findPeaks(arc.flux)
    .peaks.sort((a, b) => b.height - a.height)
    .slice(0, 20)
    .flatMap(({ position: pixel }) => {
      const below = Math.floor(pixel);
      const wave = arc.wave[below] + (pixel - below) * (arc.wave[below + 1] - arc.wave[below]);
      const line = lines.find(({ wavelength }) => Math.abs(wavelength - wave) < 0.7 * dispersionOf(arc));
      return line ? { pixel, wavelength: line.wavelength } : [];
    })
    .sort((a, b) => a.pixel - b.pixel);
}

type Choice = (lines: NamedLine[], random: Random) => NamedLine[];
const spread: Choice = (lines, random) =>
  [0, 1, 2].map((third) => lines[Math.floor(((third + random.uniform()) * lines.length) / 3)]);
const clustered: Choice = (lines, random) => lines.slice(random.integer(lines.length - 2)).slice(0, 3);

/** Gives `count` of the chosen features the name of the next bright line. */
const misnamed =
  (choose: Choice, count: number): Choice =>
  (lines, random) => {
    const first = random.integer(3);
    return choose(lines, random).map((line, k) => {
      const index = lines.indexOf(line);
      const { wavelength } = lines[index + 1] ?? lines[index - 1];
      return (k + first) % 3 < count ? { ...line, wavelength } : line;
    });
  };

const CHOICES = {
  spread,
  clustered,
  'spread, one misnamed': misnamed(spread, 1),
  'clustered, one misnamed': misnamed(clustered, 1),
  'all misnamed': misnamed(spread, 3),
};

/** Right: 70% of the known span, with an rms under 0.5 pixel. Wrong: a trusted pixel is more than 3 off. */
function outcomeOf({ flux, wave, known, lamps }: KnownArc, named: NamedLine[]): string {
  const { solution } = locateArcLines({ flux }, catalog, { named, lamps: options.lamps === 'none' ? [] : lamps });
  if (!solution) return 'refused';
  const span = [...wave.keys()].filter((i) => i > 0 && wave[i] >= known[0] && wave[i] <= known[1]);
  const errors = span
    .filter((i) => i >= solution.valid[0] && i <= solution.valid[1])
    .map((i) => Math.abs((evaluatePolynomial(solution.polynomial, i) - wave[i]) / (wave[i] - wave[i - 1])));
  const isRight = errors.length >= 0.7 * span.length && rms(errors) < 0.5;
  const grade = errors.length === 0 || Math.max(...errors) > 3 ? 'wrong' : isRight ? 'right' : 'rough';
  return solution.warnings.length > 0 ? `${grade} with a warning` : grade;
}

const arcs = readArcs(positionals[0]);
for (const [title, choose] of Object.entries(CHOICES)) {
  const counts: Record<string, number> = {};
  const started = process.cpuUsage();
  for (const arc of arcs) {
    const random = createRandom(Number(options.seed), title + arc.name);
    const named = choose(trueLines(arc), random).map(({ pixel, wavelength }) => ({
      pixel: Math.round(pixel) + (random.uniform() < 0.5 ? -1 : 1),
      wavelength: Math.round(wavelength),
    }));
    const outcome = outcomeOf(arc, named);
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    if (title.includes('misnamed') ? /^wrong|^rough$/.test(outcome) : outcome !== 'right')
      console.log(`  ${outcome}: ${arc.name} ${named.map((line) => `${line.pixel}:${line.wavelength}`).join()}`);
  }
  const seconds = process.cpuUsage(started).user / 1e6 / arcs.length;
  console.log(`${title}: ${JSON.stringify(counts)}, ${seconds.toFixed(2)} s each`);
}
