import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { sum } from '../../src/numeric/index.js';
import { simulateNight } from '../../src/simulator/index.js';
import { expectAccessible, type Portal, type ReducedNight } from './browser.js';

const LINE = { wavelength: 6000, electrons: 60_000 };
const [BRIGHT, FAINT] = [
  { offset: -15, continuum: 6000, lines: [LINE] },
  { offset: 15, continuum: 1500 },
];

const numbersIn = (text: string) => text.match(/-?\d+(\.\d+)?/g)!.map(Number);

/** Where a value of y lies on the screen, found from the read-out at two heights. */
async function screenOf(page: Page) {
  const box = (await page.locator('.u-over').first().boundingBox())!;
  const x = box.x + box.width / 2;
  const rows = [];
  for (const share of [0.1, 0.9]) {
    await page.mouse.move(x, box.y + share * box.height);
    await page.waitForFunction('new Promise((done) => requestAnimationFrame(() => done(true)))');
    rows.push(numbersIn(await page.getByText(/Å in air/).innerText())[1]);
  }
  const [top, bottom] = rows;
  return { x, y: (position: number) => box.y + box.height * (0.1 + (0.8 * (top - position)) / (top - bottom)) };
}

export function viewersCases(portal: Portal) {
  let reduced: Promise<ReducedNight> | undefined;
  async function twoStars() {
    const options = {
      detector: { height: 90 },
      calibrations: { biases: 1, flats: 1 },
      exposures: [{ sources: [BRIGHT, FAINT] }],
    };
    const { reduction, truth } = await (reduced ??= portal.reduce(simulateNight(options)));
    const products = async (tag: string) =>
      (await portal.call(`/v1/products?reduction=${reduction.id}&tag=${tag}`)).body.items;
    const objects = truth.exposures[0].objects;
    const spectra = await products('SPECTRUM');
    const [bright, faint] = objects.map(({ position }) =>
      spectra.find(({ spectrum }: any) => Math.abs(spectrum.position - position) < 1),
    );
    return {
      objects,
      bright,
      faint,
      frame: (await products('FRAME_2D'))[0],
      gain: truth.night.detector.amplifiers[0].gain,
    };
  }

  it('fits an injected line, overlays a spectrum, and keeps the view in its address', async () => {
    const { bright, faint, gain } = await twoStars();
    const page = await portal.open(`/spectrum/${bright.id}?x=5950,6050&lines=emission&z=0.2`);
    await page.getByRole('button', { name: 'Select a line' }).click();
    const box = (await page.locator('.u-over').boundingBox())!;
    await page.mouse.move(box.x + 0.05 * box.width, box.y + 50);
    await page.mouse.down();
    await page.mouse.move(box.x + 0.95 * box.width, box.y + 50, { steps: 2 });
    await page.mouse.up();
    await page.getByLabel('Add a spectrum').selectOption(faint.id);
    await page.locator('.plot-legend').getByText(faint.name).waitFor();
    await page.getByRole('application').press('+');
    await page.waitForURL(/x=5965,6035/);

    await page.reload();
    await page.locator('.plot-legend').getByText(faint.name).waitFor();
    const [[centre], , [flux]] = (await page.locator('.measures dd').allInnerTexts()).map(numbersIn);
    expect(Math.abs(centre - LINE.wavelength)).toBeLessThan(0.2);
    expect(Math.abs((flux * gain) / LINE.electrons - 1)).toBeLessThan(0.04);
    const saved = page.waitForEvent('download');
    await page.getByRole('button', { name: 'VOTable' }).click();
    expect((await saved).suggestedFilename()).toMatch(/_s1_o1-\w+\.spec\.vot$/);
    await expectAccessible(page);
  });

  it('extracts again where an aperture was dragged, and the flux is that of the star there', async () => {
    const { objects, frame } = await twoStars();
    const page = await portal.open('/');
    let fetched = 0;
    page.on(
      'response',
      (response) => response.url().endsWith('/content') && (fetched += Number(response.headers()['content-length'])),
    );
    await page.goto(`/image/${frame.id}?plane=sci`);
    await page.getByRole('application', { name: 'Calibrated' }).waitFor();
    expect(fetched).toBeLessThan(frame.size / 3);

    await page.getByLabel('Kind of 2').selectOption('aperture');
    await page.getByLabel('Width of 2').fill('20');
    await page.getByLabel('Width of 2').press('Enter');
    await page.getByLabel('Centre of 2').fill(String(objects[1].position + 15));
    await page.getByLabel('Centre of 2').press('Enter');
    await page.getByRole('application').first().scrollIntoViewIfNeeded();
    const screen = await screenOf(page);
    await page.mouse.move(screen.x, screen.y(objects[1].position + 15));
    await page.mouse.down();
    await page.mouse.move(screen.x, screen.y(objects[1].position), { steps: 3 });
    await page.mouse.up();
    expect(Math.abs(Number(await page.getByLabel('Centre of 2').inputValue()) - objects[1].position)).toBeLessThan(1.5);

    const link = page.getByRole('link', { name: 'Open the new spectrum' });
    const percentAfterExtracting = async () => {
      const before = await page.locator('[aria-label="New extraction"]').elementHandles();
      await page.getByRole('button', { name: 'Extract again' }).click();
      await before.at(0)?.waitForElementState('hidden');
      const text = await page.getByText(/of the earlier flux/).innerText();
      return numbersIn(text).at(-1)!;
    };
    const enter = async (label: string, value: number) => {
      await page.getByLabel(label).fill(String(value));
      await page.getByLabel(label).press('Enter');
    };
    expect(Math.abs((await percentAfterExtracting()) - 100)).toBeLessThan(3);

    // With its edge on the star's centre, it holds half of the light. The other half must not count as sky.
    await enter('Centre of 2', objects[1].position + 10);
    for (const [k, fromStar] of [-47, -14, 17].entries()) {
      await page.getByRole('button', { name: 'Add a sky window' }).click();
      await enter(`Centre of ${k + 3}`, objects[1].position + fromStar);
      await enter(`Width of ${k + 3}`, 6);
    }
    expect(Math.abs((await percentAfterExtracting()) - 50)).toBeLessThan(3);
    const id = /prd_\w+/.exec((await link.getAttribute('href'))!)![0];
    const rows = (await (await page.request.get(`/v1/products/${id}/content?format=csv`)).text())
      .trim()
      .split('\n')
      .slice(1);
    const share = sum(rows.map((row) => Number(row.split(',')[1]))) / sum(objects[1].flux);
    expect(Math.abs(share - 0.5)).toBeLessThan(0.03);
    await expectAccessible(page);
  });
}
