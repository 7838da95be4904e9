import { randomBytes } from 'node:crypto';
import type { Catalog } from '../catalog/catalog.js';
import { notFound, Rejection } from '../errors.js';
import { openJobs, storedBytes } from './quotas.js';

/** Null is no quota, or for requests the server's setting. */
export interface Quotas {
  storedBytes: number | null;
  queuedJobs: number | null;
  requestsPerMinute: number | null;
}

export interface ProjectView {
  name: string;
  usage: { storedBytes: number; queuedJobs: number };
  quotas: Quotas;
}

const NAME = /^[\p{L}\p{N}][\p{L}\p{N}_. -]{0,63}$/u;

export async function findProjectId(catalog: Catalog, name: string): Promise<string> {
  const row = await catalog.project.findUnique({ where: { name }, select: { id: true } });
  if (!row) throw notFound('project', name);
  return row.id;
}

/** The id of the project of this name, which is made if need be. Ids name folders, so they are not the users' text. */
export async function ensureProject(catalog: Catalog, name: string): Promise<string> {
  if (!NAME.test(name)) {
    const rule = 'up to 64 letters, digits, spaces, dots, hyphens and underscores, starting with a letter or digit';
    throw new Rejection('invalid', 'bad-name', `A project's name is ${rule}, not ${JSON.stringify(name)}.`);
  }
  const data = { id: `prj_${randomBytes(12).toString('hex')}`, name };
  await catalog.project.createMany({ data, skipDuplicates: true });
  return findProjectId(catalog, name);
}

export async function getProject(catalog: Catalog, id: string): Promise<ProjectView> {
  const { name, maxStoredBytes, maxQueuedJobs, maxRequests } = await catalog.project.findUniqueOrThrow({
    where: { id },
  });
  return {
    name,
    usage: { storedBytes: await storedBytes(catalog, id), queuedJobs: await openJobs(catalog, id) },
    quotas: {
      storedBytes: maxStoredBytes === null ? null : Number(maxStoredBytes),
      queuedJobs: maxQueuedJobs,
      requestsPerMinute: maxRequests,
    },
  };
}

export async function listProjects(catalog: Catalog): Promise<ProjectView[]> {
  const views = [];
  for (const { id } of await catalog.project.findMany({ orderBy: { name: 'asc' }, select: { id: true } })) {
    views.push(await getProject(catalog, id));
  }
  return views;
}

/** Quotas that are left out stay as they are. Lowering one below the usage removes nothing. */
export async function setQuotas(catalog: Catalog, id: string, quotas: Partial<Quotas>): Promise<void> {
  await catalog.project.update({
    where: { id },
    data: {
      maxStoredBytes: quotas.storedBytes,
      maxQueuedJobs: quotas.queuedJobs,
      maxRequests: quotas.requestsPerMinute,
    },
  });
}
