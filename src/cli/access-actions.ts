// The work of the commands `keys` and `projects`.
import { resolve } from 'node:path';
import { createKey, findKeyId, hasKeys, listKeys, revokeKey } from '../service/access/keys.js';
import * as projects from '../service/access/projects.js';
import type { Scope } from '../service/access/scopes.js';
import { withCatalog } from '../service/admin/with-catalog.js';
import { type Catalog, DEFAULT_PROJECT } from '../service/catalog/catalog.js';

const printLine = (value: object) => process.stdout.write(`${JSON.stringify(value)}\n`);
const tell = (message: string) => process.stderr.write(`${message}\n`);

const projectFilter = async (catalog: Catalog, name?: string) =>
  name === undefined ? undefined : projects.findProjectId(catalog, name);

export function printNewKey(data: string, project: string, options: { scope?: Scope; label?: string }): Promise<void> {
  return withCatalog({ data }, async ({ catalog }) => {
    const isFirst = !(await hasKeys(catalog));
    const projectId = await projects.ensureProject(catalog, project);
    const { id, scope, key } = await createKey(catalog, projectId, options);
    process.stdout.write(`${key}\n`);
    tell(`Made ${id}, a key of scope ${scope} for the project "${project}". It cannot be shown again.`);
    if (!isFirst) return;
    tell(`Requests to the server of ${process.env.DATABASE_URL ? 'this database' : resolve(data)} now need a key.`);
    if (projectId !== DEFAULT_PROJECT && (await catalog.frame.findFirst({ select: { id: true } }))) {
      tell('What was stored before belongs to the project "default", and needs a key of that project.');
    }
  });
}

export function printKeys(data: string, project?: string): Promise<void> {
  return withCatalog({ data, create: false }, async ({ catalog }) => {
    const projectId = await projectFilter(catalog, project);
    let cursor: string | undefined;
    do {
      const { items, next } = await listKeys(catalog, projectId, { cursor });
      items.forEach(printLine);
      cursor = next ?? undefined;
    } while (cursor);
  });
}

export function revoke(data: string, idOrKey: string, project?: string): Promise<void> {
  return withCatalog({ data, create: false }, async ({ catalog }) => {
    printLine(await revokeKey(catalog, await projectFilter(catalog, project), await findKeyId(catalog, idOrKey)));
  });
}

export function printProjects(data: string, name: string | undefined, quotas: Partial<projects.Quotas>): Promise<void> {
  return withCatalog({ data, create: false }, async ({ catalog }) => {
    if (name === undefined) return (await projects.listProjects(catalog)).forEach(printLine);
    const id = await projects.findProjectId(catalog, name);
    await projects.setQuotas(catalog, id, quotas);
    printLine(await projects.getProject(catalog, id));
  });
}
