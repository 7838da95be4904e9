import { expect, it } from 'vitest';
import { numericColumn, readFits, type TableHdu } from '../../src/formats/index.js';
import { simulateNight } from '../../src/simulator/index.js';
import { ODD_LAMP_NIGHT, roughNames, worstError } from '../support/odd-lamp.js';
import { expectAccessible, type Portal } from './browser.js';

export function linesCases(portal: Portal) {
  it('rescues a refused arc from three named lines, and the night then has the true wavelengths', async () => {
    const { reduction, truth, frames } = await portal.reduce(simulateNight({ ...ODD_LAMP_NIGHT, seed: 61 }), {
      standalone: true,
    });
    const wavecal = reduction.jobs.find(({ recipe }: any) => recipe === 'wavecal');
    expect(wavecal.error.code).toBe('lines-not-identified');

    const page = await portal.open(`/lines/${wavecal.id}?night=${reduction.id}`);
    await page.getByText('No solution yet').waitFor();
    for (const { pixel, wavelength } of roughNames(truth)) {
      await page.getByLabel('Pixel', { exact: true }).fill(String(pixel));
      await page.getByLabel('Wavelength (Å)').fill(String(wavelength));
      await page.keyboard.press('Enter');
      await page.getByRole('button', { name: `Forget ${wavelength}` }).waitFor();
    }
    await page.getByText('10 lines').waitFor();
    await page.getByRole('application', { name: /The arc/ }).hover();
    await page.keyboard.press('g');
    await page.getByText(/^line 6402\.\d+ located at pixel \d+/).waitFor();
    await page.keyboard.press('d');
    await page.getByText('9 lines').waitFor();
    await page.keyboard.type(':degree 3\n');
    await page.getByText('degree = 3').waitFor();
    await expectAccessible(page);
    await page.keyboard.press('s');
    await page.getByText('Reduce the night again').waitFor();

    const request = { frames: frames.map(({ id }) => id) };
    const planned = async (more: object) =>
      JSON.stringify((await portal.post('/v1/reductions', { ...request, ...more, dryRun: true })).body);
    expect(await planned({})).toContain('located by hand');
    expect(await planned({ standalone: true })).not.toContain('SAVED_SOLUTION');
    const again = await portal.ended('reductions', (await portal.post('/v1/reductions', request)).body.id);
    expect(again.products.find(({ tag }: any) => tag === 'WAVE_SOLUTION').quality.lines).toBe(9);
    const { id } = again.products.find(({ tag }: any) => tag === 'SPECTRUM');
    const bytes = await (await page.request.get(`/v1/products/${id}/content`)).body();
    const wave = numericColumn((readFits(bytes)[1] as TableHdu).readTable(), 'WAVE');
    // A fifth of a pixel.
    expect(worstError(wave, truth)).toBeLessThan(0.6);
  });
}
