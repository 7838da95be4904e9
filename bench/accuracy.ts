// Reduces simulated nights with the built command and prints how close the spectra are to the truth.
// Usage: npm run accuracy -- [NIGHTS] [FIRST_SEED]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeNight, type NightOptions } from '../src/simulator/index.js';
import { accuracyNights, poolRows } from '../test/support/accuracy-nights.js';
import { readSpectra } from '../test/support/products.js';
import { compareNight, score, type Comparison, type Row } from '../test/support/score.js';

const BIN = join(import.meta.dirname, '../dist/slitworks.js');

function measure(options: NightOptions): Comparison {
  const folder = mkdtempSync(join(tmpdir(), 'slitworks-accuracy-'));
  try {
    const [raw, out] = [join(folder, 'raw'), join(folder, 'out')];
    const { truth } = writeNight(raw, options);
    execFileSync(process.execPath, [BIN, 'reduce', raw, '--out', out], { stdio: 'pipe', encoding: 'utf8' });
    return compareNight(readSpectra(out), truth);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function figures(rows: Row[]) {
  const result = score(rows);
  const rounded = (value: number) => Number(value.toFixed(3));
  return {
    rows: result.rows,
    masked: rounded(result.maskedShare),
    'wave rms (px)': rounded(result.wavelengthRms),
    'S/N / optimal': rounded(result.efficiency),
    'pull sigma': rounded(result.pullSigma),
    'pull mean': rounded(result.pullMean),
    'flux / truth': rounded(result.fluxRatio),
  };
}

const [count = 8, firstSeed = 1] = process.argv.slice(2).map(Number);
if (!Number.isInteger(count) || count < 1 || !Number.isInteger(firstSeed)) {
  console.error('Usage: npm run accuracy -- [NIGHTS] [FIRST_SEED]');
  process.exit(2);
}
const nights = accuracyNights(count, firstSeed).map(measure);
const parts = [
  ...nights.map((night, index) => [`seed ${firstSeed + index}`, night.objects.flat()] as const),
  ...Object.entries(poolRows(nights)),
];
console.table(Object.fromEntries(parts.map(([name, rows]) => [name, figures(rows)])));
const total = (countOf: (night: Comparison) => number) => nights.reduce((sum, night) => sum + countOf(night), 0);
console.log(
  `${total((night) => night.objects.length)} objects found, ${total((night) => night.missed)} missed, ` +
    `${total((night) => night.spurious)} spurious`,
);
