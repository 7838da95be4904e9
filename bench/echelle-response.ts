// An echelle's efficiency, and another star's fluxes, against the truth: from the raw frames of simulated nights.
// Usage: npx tsx bench/echelle-response.ts [SEED]...
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ECHELLE_DESIGNS } from '../src/simulator/echelle/options.js';
import { simulateEchelleNight, writeFrames } from '../src/simulator/index.js';
import { efficiencyErrors } from '../test/support/echelle-efficiency.js';
import { ratiosInBins, readStored } from '../test/support/flux-night.js';
import { filesIn } from '../test/support/products.js';

const seeds = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1];
const scratch = mkdtempSync(join(tmpdir(), 'slitworks-echelle-response-'));
const percent = (share: number) => `${(100 * share).toFixed(2)}%`;

try {
  for (const design of ECHELLE_DESIGNS) {
    for (const seed of seeds) {
      const [raw, out] = ['raw', 'out'].map((name) => join(scratch, `${name}-${design}-${seed}`));
      const { frames, truth } = simulateEchelleNight({ design, seed, standard: true, exposures: [{ lines: [] }] });
      writeFrames(raw, frames);
      const args = ['dist/slitworks.js', 'reduce', raw, '--out', out, '--set', 'mirror_diameter=3.6'];
      execFileSync('node', args, { stdio: 'pipe' });
      const [efficiency, blaze] = ['efficiency_table', 'blaze_efficiency'].map((name) =>
        readFileSync(filesIn(out, `${name}.fits`)[0]),
      );
      const errors = efficiencyErrors(truth, { efficiency, blaze });
      const { spectrum } = readStored(filesIn(out, 'science_1_merged.flux.fits')[0]);
      const flux = Math.max(
        ...ratiosInBins(spectrum, truth.night.exposures[0].flux).map(({ ratio }) => Math.abs(ratio - 1)),
      );
      console.log(
        `${design}, seed ${seed}: worst efficiency ${percent(errors.curve)}, blaze maximum ${percent(errors.blaze)}, merged flux in 100 Angstrom ${percent(flux)}`,
      );
    }
  }
} finally {
  rmSync(scratch, { recursive: true });
}
