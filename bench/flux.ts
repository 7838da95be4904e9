// Fluxes against the truth on simulated nights and, given a reduction of a night with two exposures of a standard,
// each of them calibrated from the other alone. Usage: npx tsx bench/flux.ts [REDUCED_NIGHT]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { standardNamed } from '../src/instruments/standards.js';
import { median } from '../src/numeric/statistics.js';
import { builtInReferences } from '../src/runner/reference-tables.js';
import { writeNight } from '../src/simulator/index.js';
import { curveAt, TELLURIC_BANDS } from '../src/spectro/flux/index.js';
import { touchesRegion } from '../src/spectro/flux/regions.js';
import { fluxNight, ratiosInBins, readStored, targetFlux } from '../test/support/flux-night.js';
import { filesIn, readReport } from '../test/support/products.js';

const scratch = mkdtempSync(join(tmpdir(), 'slitworks-flux-'));
const slitworks = (...args: string[]) => execFileSync('node', ['dist/slitworks.js', ...args], { stdio: 'pipe' });
const worst = (ratios: number[]) => `${(100 * Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)))).toFixed(2)}%`;

function run(recipe: string, name: string, lines: string[]): string {
  writeFileSync(join(scratch, 'in.sof'), lines.join('\n'));
  slitworks('run', recipe, join(scratch, 'in.sof'), '--out', join(scratch, name));
  return filesIn(join(scratch, name), '.fits')[0];
}

function simulated(seed: number): void {
  const [raw, out] = ['raw', 'out'].map((name) => join(scratch, `${name}${seed}`));
  writeNight(raw, fluxNight(seed));
  slitworks('reduce', raw, '--out', out);
  const ratios = ratiosInBins(readStored(filesIn(out, 'target_s1_o1.flux.fits')[0]).spectrum, targetFlux);
  console.log(`Seed ${seed}: worst of ${ratios.length} bins ${worst(ratios.map(({ ratio }) => ratio))}`);
}

function crossed(out: string): void {
  const references = builtInReferences();
  const {
    frames,
    spectra,
  }: { frames: { name: string; kind: string }[]; spectra: { frame: string; file: string; snr: number }[] } =
    readReport(out);
  const stars = frames
    .filter(({ kind }) => kind === 'standard')
    .map(({ name }) => spectra.filter(({ frame }) => frame === name).sort((a, b) => b.snr - a.snr)[0]);
  for (const [k, [own, other]] of [stars, stars.toReversed()].entries()) {
    const response = run('response', `response${k}`, [`${resolve(out, other.file)} SPECTRUM`]);
    const { spectrum, header } = readStored(
      run('fluxcal', `flux${k}`, [`${resolve(out, own.file)} SPECTRUM`, `${response} RESPONSE`]),
    );
    const star = standardNamed(header.string('STANDARD') ?? '', references.standards());
    if (!star) throw new Error('The response names no built-in standard.');
    const table = references.standardFlux(star);
    const bins = ratiosInBins(spectrum, (at) => curveAt(table, at));
    const ratios = bins.filter(({ at }) => !touchesRegion(TELLURIC_BANDS, at - 50, at + 50)).map(({ ratio }) => ratio);
    const level = median(ratios);
    console.log(
      `${own.frame}: level ${level.toFixed(3)}, worst of ${ratios.length} bins ${worst(ratios.map((ratio) => ratio / level))}`,
    );
  }
}

if (process.argv[2]) crossed(process.argv[2]);
else [1, 2, 3].forEach(simulated);
rmSync(scratch, { recursive: true });
