import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import type { Plan } from '../../../src/planner/plan.js';
import { scratchFolder, slitworks } from '../../support/outside.js';
import { fileOf } from './camera.js';

const folder = scratchFolder();

it('writes the profile that a plan uses, and overwrites nothing', () => {
  const [raw, file] = [join(folder, 'raw'), join(folder, 'mine.yaml')];
  mkdirSync(raw);
  (['flat', 'flat', 'arc', 'bias'] as const).forEach((scene, k) => {
    const bytes = fileOf(
      { grid: [2, 1], gains: [1.8, 2], overscan: 'after', cards: { IMAGETYP: scene } },
      scene,
      k + 1,
    );
    writeFileSync(join(raw, `${k}.fits`), bytes);
  });
  const plan = (...options: string[]) =>
    JSON.parse(
      slitworks(['reduce', raw, '--out', join(folder, 'out'), '--dry-run', '--json', ...options]).stdout,
    ) as Plan;

  expect(slitworks(['instrument', 'infer', raw, '--out', file]).status).toBe(0);
  expect(readFileSync(file, 'utf8')).toMatch(/# +amplifiers: 2\. They meet after column 200\./);
  const inferred = plan();
  expect(inferred.detectors).toMatchObject([{ label: '432 x 160 pixels', frames: 4 }]);
  expect(inferred.steps[0].profile?.readouts?.[0].amplifiers).toHaveLength(2);
  expect(plan('--instrument', file).steps).toEqual(inferred.steps);
  expect(slitworks(['instrument', 'infer', raw, '--out', file]).status).toBe(2);
});
