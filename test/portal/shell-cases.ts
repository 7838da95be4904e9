import { it } from 'vitest';
import { expectAccessible, type Portal } from './browser.js';

export function shellCases(portal: Portal) {
  it('opens', async () => {
    const page = await portal.open('/');
    await page.getByRole('heading', { name: 'Nights' }).first().waitFor();
    await expectAccessible(page);
  });
}
