import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { buildReport } from '../../src/planner/report.js';
import type { Recipe } from '../../src/recipes/recipe.js';
import { createRegistry } from '../../src/recipes/registry.js';
import { findFiles } from '../../src/runner/find-frames.js';
import { LEDGER, removeEarlierProducts, sha256, writeProduct } from '../../src/runner/output-folder.js';
import { readNight } from '../../src/runner/read-night.js';
import { runPlan } from '../../src/runner/run-plan.js';
import { createTasks } from '../../src/runner/tasks.js';
import type { TaskRunner } from '../../src/runner/worker-pool.js';
import { Refusal } from '../../src/spectro/verdict.js';
import { scratchFolder } from '../support/outside.js';
import { frameBytes, LISTING_RECIPES, plan } from '../support/planning.js';

const silent = () => undefined;

function runnerWith(recipes: Recipe[]): TaskRunner {
  const tasks = createTasks(createRegistry(recipes));
  return {
    size: 2,
    run: async (name, input, progress = silent) => tasks[name](input as never, progress) as any,
    close: silent,
  };
}

/** Reduces a small night, in which one recipe throws after it has written its product. */
async function reduceWith(broken?: string, error?: Error) {
  const [raw, out] = [scratchFolder(), scratchFolder()];
  for (const type of ['BIAS', 'FLAT', 'ARC', 'OBJECT'])
    writeFileSync(join(raw, `${type}.fits`), frameBytes({ IMAGETYP: type }));
  const runner = runnerWith(
    LISTING_RECIPES.map((recipe) =>
      recipe.name === broken
        ? { ...recipe, run: (context) => recipe.run(context).then(() => Promise.reject(error)) }
        : recipe,
    ),
  );
  const { frames } = await readNight(findFiles(raw).files, runner, silent);
  const made = plan(frames);
  return { out, report: buildReport(made, await runPlan(made, { frames, out, runner, cores: 1, progress: silent })) };
}

describe('runPlan', () => {
  it('hands each step its frames and the products of earlier steps, with their true hashes', async () => {
    const { out, report } = await reduceWith();
    expect(report.spectra).toMatchObject([
      { file: 'extract-OBJECT/spectrum.txt', frame: 'OBJECT.fits', verdict: 'good' },
    ]);
    expect(readFileSync(join(out, report.spectra[0].file), 'utf8')).toBe(
      'SCIENCE true\nWAVE_SOLUTION true\nMASTER_BIAS true\nMASTER_FLAT true',
    );
  });

  it('goes on without a refused flat, which leaves no product, and says why', async () => {
    const { out, report } = await reduceWith('flat', new Refusal('saturated', 'All saturated.'));
    expect(report.refused).toMatchObject([{ step: 'flat-G1', code: 'saturated' }]);
    expect(report.spectra).toMatchObject([
      { verdict: 'warning', reasons: [{ message: expect.stringContaining('All saturated.') }] },
    ]);
    expect(existsSync(join(out, 'flat-G1'))).toBe(false);
  });

  it('refuses an exposure whose arc failed', async () => {
    const { report } = await reduceWith('wavecal', new TypeError('A bug.'));
    expect(report.steps.map(({ status }) => status)).toEqual(['succeeded', 'succeeded', 'failed', 'refused']);
    expect(report.refused[1]).toMatchObject({ frame: 'OBJECT.fits', message: expect.stringContaining('A bug.') });
  });
});

describe('reading a folder', () => {
  it('tells frames, damaged frames and stray files apart, and stays out of outputs and circles', async () => {
    const raw = scratchFolder();
    const bytes = frameBytes({ IMAGETYP: 'BIAS' });
    const files = {
      nameless: gzipSync(bytes),
      'cut.fits': bytes.subarray(0, 3000),
      'empty.fits': '',
      'log.txt': 'Clear.',
      'log.gz': gzipSync('Clear. '.repeat(99)),
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(raw, name), content);
    mkdirSync(join(raw, 'out'));
    writeFileSync(join(raw, 'out', 'a.fits'), bytes);
    writeProduct(join(raw, 'old'), 'a.fits', bytes);
    symlinkSync(raw, join(raw, 'loop'));
    const found = findFiles(raw, join(raw, 'out'));
    const night = await readNight(found.files, runnerWith([]), silent);
    expect(night.frames.map(({ id }) => id)).toEqual(['nameless']);
    expect(night.damaged.map(({ id, reason }) => [id, reason.code])).toEqual([
      ['cut.fits', 'truncated'],
      ['empty.fits', 'not-fits'],
    ]);
    expect([...found.skipped, ...night.skipped].map(({ id }) => id)).toEqual(['old', 'log.gz', 'log.txt']);
  });
});

describe('removeEarlierProducts', () => {
  it('removes only unchanged files that it wrote, and never one outside the folder', () => {
    const parent = scratchFolder();
    const [out, bytes] = [join(parent, 'out'), Buffer.from('x')];
    for (const file of ['a/old.fits', 'b/edited.fits', 'c/current.fits']) writeProduct(out, file, bytes);
    for (const file of ['../outside', 'b/mine.txt']) writeFileSync(join(out, file), bytes);
    writeFileSync(join(out, 'b/edited.fits'), 'y');
    writeFileSync(join(out, LEDGER), `${sha256(bytes)}  ../outside\n`, { flag: 'a' });
    expect(removeEarlierProducts(out, new Set(['c/current.fits']))).toEqual(['b/edited.fits']);
    expect(readdirSync(out, { recursive: true }).sort()).toEqual([
      LEDGER,
      'b',
      'b/edited.fits',
      'b/mine.txt',
      'c',
      'c/current.fits',
    ]);
    expect(existsSync(join(parent, 'outside'))).toBe(true);
  });
});
