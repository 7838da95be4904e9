import { readdirSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createThreadPool } from '../../src/kernels/thread-pool.js';
import { createRegistry } from '../../src/recipes/registry.js';
import { ChildPool } from '../../src/service/workers/child-pool.js';
import { rehearse } from '../../src/service/workers/rehearsal.js';
import { scratchFolder } from '../support/outside.js';

describe('a rehearsal', () => {
  it('goes through the recipes of a night', async () => {
    const context = { registry: createRegistry(), pool: createThreadPool(1), progress() {}, isHurried: () => false };
    const recipes = await rehearse({ folder: scratchFolder(), reduces: true }, context);
    expect(recipes).toEqual(['bias', 'flat', 'wavecal', 'extract']);
  });

  it('gives way to real work', async () => {
    const pool = new ChildPool(1, { threads: 1, recipeModules: [] });
    onTestFinished(() => pool.close());
    const folder = scratchFolder();
    const rehearsal = pool.run('rehearse', { folder, reduces: true }, { hurry: pool.wanted });
    expect(pool.wanted.aborted).toBe(false);
    expect(await pool.run('plan', { frames: [], stored: [] })).toHaveProperty('plan');
    expect(await rehearsal).toEqual([]);
    expect(readdirSync(folder).length).toBeLessThan(2);
  });
});
