import { expect, it } from 'vitest';
import { hasProgram } from '../support/outside.js';
import { fuzz } from './fuzz.js';
import { TARGETS } from './targets.js';

for (const [name, target] of Object.entries(TARGETS)) {
  it.skipIf(target.needs && !hasProgram(target.needs, target.needs === 'fpack' ? '-V' : '--help'))(
    `${name} reads damaged input or throws its own error`,
    () => {
      const samples = target.samples();
      for (const sample of samples) target.read(sample);
      expect(fuzz(target, samples, { seed: 1, trials: 300 })).toBeGreaterThan(0);
    },
  );
}
