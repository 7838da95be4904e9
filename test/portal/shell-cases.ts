import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { simulateMaskNight, simulateNight, writeFrames } from '../../src/simulator/index.js';
import { fitsFile, sha256 } from '../service/harness.js';
import { scratchFolder } from '../support/outside.js';
import { expectAccessible, type Portal } from './browser.js';

const heading = (page: Page, name: string | RegExp) => page.getByRole('heading', { name, exact: true }).waitFor();
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const idIn = (page: Page) => new URL(page.url()).pathname.split('/')[2];

/** As a file manager does it. */
async function drop(page: Page, path: string) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', { type, x: 600, y: 200, data });
  }
}

export function shellCases(portal: Portal) {
  it('takes the dropped demo night, through a cancelled run, to a downloaded spectrum', async () => {
    const folder = scratchFolder();
    const { frames } = simulateMaskNight({ instrument: 'fors2-mxu', tilted: true });
    writeFrames(join(folder, 'raw'), frames);
    writeFileSync(join(folder, 'log.txt'), 'Clear all night.');
    const page = await portal.open('/');
    await heading(page, 'Drop a folder of raw frames');
    await drop(page, folder);
    await page.getByText('It is not a FITS file.').waitFor();
    expect(await page.getByLabel(/^Kind of/).count()).toBe(frames.length);
    await page.locator('.thumbnail img').first().waitFor();
    await expectAccessible(page);

    await press(page, 'Run the reduction');
    await press(page, 'Cancel');
    await page.getByRole('status').getByText('cancelled').waitFor();
    await page.getByRole('link', { name: 'Change and run again' }).click();
    await press(page, 'Run the reduction');
    await page.getByRole('button', { name: 'Download all' }).waitFor();
    const { body: reduction } = await portal.call(`/v1/reductions/${idIn(page)}`);
    const spectra = reduction.products.filter(({ spectrum }: any) => spectrum);
    const table = page.getByRole('group', { name: 'Spectra' });
    expect(await table.locator('.sparkline').count()).toBe(spectra.length);
    await table.locator('.sparkline path').first().waitFor();
    await expectAccessible(page);
    const saving = page.waitForEvent('download');
    await table.getByRole('button', { name: `Download ${spectra[0].name}` }).click();
    const saved = await saving;
    expect(saved.suggestedFilename()).toMatch(/^science_1_s\d_o1.*\.spec\.fits$/);
    expect(sha256(readFileSync(await saved.path()))).toBe(spectra[0].sha256);
  });

  it('keeps corrections to a plan through a reload, and runs with them', async () => {
    const { reduction, frames } = await portal.night();
    const [flat, science] = ['flat', 'science'].map((wanted) => frames.find(({ kind }) => kind === wanted));
    const page = await portal.open(`/plan?night=${reduction.id}`);
    await page.getByLabel(`Kind of ${flat.name}`).selectOption('dark');
    await page.getByText('Its kind was stated.').waitFor();
    await page.getByLabel(`Kind of ${flat.name}`).selectOption('leave out');
    await press(page, `Correct the facts of ${science.name}`);
    await page.getByLabel('Target', { exact: true }).fill('Renamed');
    await press(page, 'Apply');
    await page.locator('summary', { hasText: /^extract/ }).click();
    await page.locator('details[open]').getByLabel('medium', { exact: true }).selectOption('vacuum');
    await page.reload();
    await heading(page, 'Plan for Renamed');
    await press(page, 'Run the reduction');
    await page.getByRole('button', { name: 'Download all' }).waitFor();

    const { body: request } = await portal.call(`/v1/reductions/${idIn(page)}/request`);
    expect(request.parameters).toEqual({ 'extract.medium': 'vacuum' });
    expect(request.frames).toContainEqual({ id: science.id, overrides: { target: 'Renamed' } });
    expect(request.frames.map(({ id }: any) => id)).not.toContain(flat.id);
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });

  it('leads from a refusal to the view that mends it', async () => {
    const simulated = simulateNight({ seed: 61, detector: { height: 40 }, calibrations: { biases: 1, flats: 1 } });
    const frames = [];
    for (const { name, bytes } of simulated.frames) frames.push(await portal.frame(name, bytes));
    // A flat that is called an arc has no lines.
    const stated = frames
      .filter(({ kind }) => kind !== 'arc')
      .map(({ id, kind }) => (kind === 'flat' ? { id, overrides: { kind: 'arc' } } : id));
    const { body } = await portal.post('/v1/reductions', { frames: stated, standalone: true });
    const { jobs } = await portal.ended('reductions', body.id);
    const arc = jobs.find(({ recipe, verdict }: any) => recipe === 'wavecal' && verdict === 'refused');
    const first = (await portal.open(`/nights/${body.id}`)).locator('.problem').first();
    expect(await first.textContent()).toContain(arc.error.message);
    expect(await first.getByRole('link').getAttribute('href')).toBe(`/lines/${arc.id}?night=${body.id}`);
  });

  it('traces a spectrum to its raw frames, and plots the quality of its calibrations', async () => {
    const { reduction, frames } = await portal.night();
    const page = await portal.open(`/products/${reduction.products.find(({ spectrum }: any) => spectrum).id}`);
    for (const { id } of frames) await page.locator(`.provenance a[href="/frames/${id}"]`).waitFor();
    await expectAccessible(page);
    await page.getByRole('link', { name: 'Trends' }).click();
    await page.getByRole('application', { name: 'Arc rms over nights' }).waitFor();
    await expectAccessible(page);
  });

  it('runs a recipe from its schema, and says what is wrong with a request', async () => {
    const bias = (await portal.night()).frames.find(({ kind }) => kind === 'bias');
    const page = await portal.open('/recipes/bias');
    portal.allowConsoleError(/status of 4(00|22)/);
    await press(page, 'Run');
    expect(await page.getByRole('alert').textContent()).toContain('BIAS');
    await page.getByRole('group', { name: 'BIAS', exact: true }).getByRole('button', { name: 'Choose' }).click();
    await page.getByRole('checkbox', { name: bias.name }).first().check();
    await expectAccessible(page);
    await press(page, 'Run');
    await page.getByRole('link', { name: 'master_bias.fits' }).waitFor();
    await expectAccessible(page);
  });

  it('shows HTML in an OBJECT card and in a file name as text', async () => {
    const [target, name] = ['<img src=x onerror=alert(1)><b>M31</b>', '<img src=y onerror=alert(2)>.fits'];
    const pixels = Array.from({ length: 200 }, (_, index) => index % 7);
    const page = await portal.open('/');
    const buffer = fitsFile({ OBJECT: `'${target}'` }, pixels);
    await page.getByLabel('Choose files').setInputFiles({ name, mimeType: 'application/fits', buffer });
    async function expectText() {
      for (const text of [target, name]) await page.getByText(text, { exact: true }).first().waitFor();
      expect(await page.locator('img[onerror], main b').count()).toBe(0);
    }
    await expectText();
    await page.getByRole('link', { name: 'Frames', exact: true }).click();
    await page.getByLabel('Target').fill('<b>M31');
    await page.keyboard.press('Enter');
    await expect.poll(() => page.locator('tbody tr').count(), { timeout: 30_000 }).toBe(1);
    await expectText();
    await expectAccessible(page);
    await page.getByRole('link', { name, exact: true }).click();
    await heading(page, 'Header');
    await expectText();
  });
}
