import { expect, it } from 'vitest';
import { createKey, revokeKey } from '../../src/service/access/keys.js';
import { ensureProject } from '../../src/service/access/projects.js';
import { expectAccessible, type Portal } from './browser.js';

export function signInCases(portal: Portal) {
  it('asks for a key once the server has one, and shows nothing without it', async () => {
    const [{ name, sha256 }] = (await portal.night()).frames;
    const { catalog } = portal.server().service;
    const { id, key } = await createKey(catalog, await ensureProject(catalog, 'default'), { scope: 'read' });
    const path = `/frames?sha256=${sha256}`;
    expect((await portal.call(path)).status).toBe(401);
    expect((await portal.call(path, { headers: { authorization: `Bearer ${key}` } })).body).toContain(name);

    const page = await portal.open(path);
    expect(await (await page.reload())!.text()).not.toContain(name);
    const field = page.getByLabel('API key');
    portal.allowConsoleError(/status of 401/);
    await field.fill('slw_wrong');
    await field.press('Enter');
    await page.getByText('unknown or has been revoked').waitFor();
    await expectAccessible(page);
    await field.fill(key);
    await field.press('Enter');
    await page.getByRole('link', { name, exact: true }).waitFor();
    await page.reload();
    await page.locator('.thumbnail img').waitFor();

    await revokeKey(catalog, undefined, id);
    await page.getByRole('link', { name: 'Products' }).click();
    await field.waitFor();
  });
}
