// One server, one Chromium and one reduced night for all of the portal's tests.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { AxeResults } from 'axe-core';
import { type Browser, chromium, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { type NightOptions, type SimulatedNight, simulateNight } from '../../src/simulator/index.js';
import { useServer } from '../service/harness.js';

export const CHROMIUM = process.env.SLITWORKS_TEST_CHROMIUM ?? '/usr/bin/chromium';
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

const NIGHT: NightOptions = {
  detector: { height: 60 },
  calibrations: { biases: 1, flats: 1 },
  exposures: [{ sources: [{ offset: 3, continuum: 3000 }] }],
};

export interface ReducedNight extends Pick<SimulatedNight, 'truth'> {
  simulated: SimulatedNight;
  /** As the API gives them. */
  frames: any[];
  reduction: any;
}

/** Fails on a serious or critical finding of axe-core, in light or in dark. */
export async function expectAccessible(page: Page) {
  await page.evaluate(`window.axe || (() => { ${AXE} })(); undefined`);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    // Only the contrast depends on the theme.
    const only = colorScheme === 'dark' ? { runOnly: ['color-contrast', 'link-in-text-block'] } : {};
    const options = JSON.stringify({ resultTypes: ['violations'], ...only });
    const violations = await page.evaluate<AxeResults['violations']>(`axe.run(${options}).then((r) => r.violations)`);
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes[0].html}`)).toEqual([]);
  }
}

export function usePortal() {
  const http = useServer({ recipeModules: [] });
  let browser: Browser;
  let page: Page;
  let errors: string[];
  let expected: RegExp[];
  let night: Promise<ReducedNight> | undefined;

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: CHROMIUM });
  });
  afterAll(() => browser.close());
  beforeEach(async () => {
    [errors, expected] = [[], []];
    page = await browser.newPage({ baseURL: http.server().url, viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(60_000);
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(String(error.stack)));
  });
  afterEach(async () => {
    await page.close();
    expect(errors.filter((error) => !expected.some((pattern) => pattern.test(error)))).toEqual([]);
  });

  /** Uploads and reduces a simulated night through the API. `request` is added to the reduction's. */
  async function reduce(simulated: SimulatedNight, request: object = {}): Promise<ReducedNight> {
    const frames = [];
    for (const { name, bytes } of simulated.frames) frames.push(await http.frame(name, bytes));
    const { body } = await http.post('/v1/reductions', { frames: frames.map(({ id }) => id), ...request });
    return { simulated, truth: simulated.truth, frames, reduction: await http.ended('reductions', body.id) };
  }

  return {
    ...http,
    reduce,
    /** The shared night: one star on a long slit. */
    night: () => (night ??= reduce(simulateNight(NIGHT))),
    /** Shows a path in this test's own page. Any console error fails the test. */
    async open(path: string) {
      await page.goto(path);
      return page;
    },
    /** Chromium logs every answer of 400 and above, even one that a test asks for. */
    allowConsoleError: (pattern: RegExp) => void expected.push(pattern),
  };
}

export type Portal = ReturnType<typeof usePortal>;
