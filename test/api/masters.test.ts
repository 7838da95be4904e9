import { beforeAll, describe, expect, it } from 'vitest';
import { type NightOptions, simulateNight } from '../../src/simulator/index.js';
import { useServer } from '../service/harness.js';

const { call, post, frame, ended } = useServer();

async function upload(options: NightOptions): Promise<Record<string, string>> {
  const night = simulateNight({
    // The gain must then be measured, which an exposure alone does not allow.
    header: { GAIN: undefined, RDNOISE: undefined },
    detector: { height: 60 },
    calibrations: { biases: 2, darks: 1, flats: 2 },
    exposures: [{ sources: [{ offset: 3, continuum: 3000 }] }],
    ...options,
  });
  const ids: Record<string, string> = {};
  for (const { name, bytes } of night.frames) ids[name.replace(/_1\.fits$/, '')] = (await frame(name, bytes)).id;
  return ids;
}
const reduce = async (frames: unknown[]) => ended('reductions', (await post('/v1/reductions', { frames })).body.id);
const planOf = async (frames: unknown[], more = {}) =>
  (await post('/v1/reductions', { frames, dryRun: true, ...more })).body;
const hashes = ({ products }: any) => products.flatMap(({ tag, sha256 }: any) => (tag === 'SPECTRUM' ? sha256 : []));
const uncached = ({ jobs }: any) => jobs.flatMap(({ step, cachedFrom }: any) => (cachedFrom ? [] : step));

let night: Record<string, string>;
let first: any;
beforeAll(async () => {
  night = await upload({ seed: 1 });
  first = await reduce(Object.values(night));
});

describe("the catalog's masters", () => {
  it('reduce an exposure that comes alone to the same bytes, and the plan says so', async () => {
    const { steps, missing } = await planOf([night.science]);
    expect([steps.length, missing.filter(({ code }: any) => /no-(arc|bias|flat)/.test(code))]).toEqual([1, []]);
    for (const tag of ['WAVE_SOLUTION', 'MASTER_BIAS', 'MASTER_DARK', 'MASTER_FLAT']) {
      const { id: product } = first.products.find((made: any) => made.tag === tag);
      expect(steps[0].inputs).toContainEqual(
        expect.objectContaining({ tag, product, why: expect.stringContaining('catalog') }),
      );
    }
    expect(hashes(first)).toHaveLength(1);
    expect(hashes(await reduce([night.science]))).toEqual(hashes(first));
  });

  it('are left alone on request', async () => {
    const { missing } = await planOf([night.science], { standalone: true });
    expect(missing.map(({ code }: any) => code)).toEqual(expect.arrayContaining(['no-arc', 'no-bias', 'no-flat']));
  });

  it('give a much later night a hint, and both nights still come from the cache', async () => {
    const later = Object.values(await upload({ seed: 2, start: '2025-01-10T02:00:00' }));
    const { id } = await reduce(later);
    const { steps } = (await call(`/v1/reductions/${id}/plan`)).body;
    const { remembered } = steps.find(({ recipe }: any) => recipe === 'wavecal').parameters;
    expect(remembered.dispersion).toBeCloseTo(3, 1);
    expect(Math.abs(remembered.center - 6430)).toBeLessThan(20);
    expect([uncached(await reduce(Object.values(night))), uncached(await reduce(later))]).toEqual([[], []]);
  });
});

it("calibrates the fluxes of a lone exposure with the catalog's response", async () => {
  const star = {
    name: 'star.fits',
    target: 'EG 21',
    ra: 47.6293,
    dec: -68.6009,
    sources: [{ offset: 3, continuum: 9000 }],
  };
  const other = await upload({ seed: 1, header: { GRISM: 'FLUX' }, exposures: [{ sources: star.sources }, star] });
  const whole = await reduce(Object.values(other));
  const alone = await reduce([other.science]);
  const fluxed = ({ products }: any) =>
    products.filter(({ file }: any) => /^fluxcal-science_1\/.*\.fits$/.test(file)).map(({ sha256 }: any) => sha256);
  expect(alone.jobs.map(({ recipe }: any) => recipe)).toEqual(['extract', 'fluxcal']);
  expect(fluxed(alone)).toHaveLength(1);
  expect(fluxed(alone)).toEqual(fluxed(whole));
});

it('falls back to the next arc when the nearest is refused', async () => {
  const { arc } = await upload({ seed: 3, start: '2024-03-10T02:55:00', calibrations: { arcLevel: 0 } });
  const { id } = await reduce([...Object.values(night), { id: arc, name: 'unlit.fits', overrides: { kind: 'arc' } }]);
  const { spectra } = (await call(`/v1/reductions/${id}/report`)).body;
  expect(spectra[0].reasons).toContainEqual({
    code: 'calibration-replaced',
    message: expect.stringMatching(/wavecal-unlit gave no .* That of wavecal-arc_1 was used/),
  });
});
