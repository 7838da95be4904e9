import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { measureOrderSigns } from '../../src/instruments/order-signs.js';
import { summariseFrame } from '../../src/instruments/summary.js';
import { createImage } from '../../src/numeric/image.js';
import { planNight } from '../../src/planner/plan-night.js';
import { createRegistry } from '../../src/recipes/registry.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';
import { simulateEchelleNight, simulateNight } from '../../src/simulator/index.js';
import { hasShared, sharedPath } from '../support/outside.js';

const references = builtInReferences();
const FEW = { biases: 1, flats: 1, arcs: 1 };

function planOf(frames: readonly { name: string; bytes: Uint8Array }[]) {
  const summaries = frames.map(({ name, bytes }) => {
    const sha256 = createHash('sha256').update(bytes).digest('hex');
    return { id: name, name, sha256, summary: summariseFrame(bytes, references) };
  });
  return planNight(summaries, { registry: createRegistry(), references });
}

function ordersAmong(rows: number[]) {
  const image = createImage(64, 400);
  image.data.forEach((_, i) => {
    for (const row of rows) image.data[i] += 1000 * Math.exp(-0.5 * (((i >> 6) - row) / 1.5) ** 2);
  });
  return measureOrderSigns(image, { low: 0, noise: 3 }).x.orders;
}

describe('recognising an echelle', () => {
  it('takes ridges for orders only if their spacing drifts smoothly', () => {
    const rows = (place: (k: number) => number) => Array.from({ length: 14 }, (_, k) => place(k));
    expect(ordersAmong(rows((k) => 20 + 15 * k + 0.4 * k * k))).toBe(14);
    expect(ordersAmong(rows((k) => 20 + 25 * k))).toBe(0);
    expect(ordersAmong(rows((k) => 20 + 15 * k + 0.4 * k * k + 2 * Math.sin(2 * k)))).toBe(0);
  });

  it('does not take a few slits of a mask for orders, though their spacing happens to grow', () => {
    expect(ordersAmong([20, 56.3, 94.5, 135.4, 176.7, 219.5])).toBe(0);
    expect(ordersAmong([20, 56.3, 94.5, 135.4, 176.7, 219.5, 262, 307.5, 352.6])).toBe(0);
  });

  it('sorts frames whose headers name no kind', () => {
    const header = { IMAGETYP: undefined, OBJECT: undefined, LAMPS: undefined, LAMP: undefined };
    const { frames } = simulateEchelleNight({ design: 'slit', header, calibrations: FEW });
    const plan = planOf(frames);
    expect(plan.frames.map(({ kind }) => kind)).toEqual(frames.map(({ kind }) => kind));
    expect(plan.steps.map(({ recipe }) => recipe)).toEqual([
      'bias',
      'echelle_flat',
      'echelle_wavecal',
      'echelle_extract',
    ]);
  });

  it('keeps an eShel and a long slit of one folder apart, each with its own detector', () => {
    const { frames } = simulateEchelleNight({ header: { INSTRUME: 'eShel + Atik 460EX' }, calibrations: FEW });
    const others = simulateNight({ seed: 1 }).frames.map((frame) => ({ ...frame, name: `long_${frame.name}` }));
    const plan = planOf([...frames, ...others]);
    for (const { name, profile } of plan.frames) expect(profile).toBe(name.startsWith('long_') ? 'inferred' : 'eshel');
    expect(plan.steps.map(({ recipe }) => recipe)).toEqual(expect.arrayContaining(['extract', 'echelle_extract']));
    expect(plan.detectors).toHaveLength(2);
  });

  it.runIf(hasShared('data/echelle/uves_blue'))('sees the orders of UVES', () => {
    const { pixels } = summariseFrame(readFileSync(sharedPath('data/echelle/uves_blue/order.fits')), references);
    expect(Math.max(pixels!.orderSigns!.x.orders, pixels!.orderSigns!.y.orders)).toBeGreaterThan(20);
  });
});
