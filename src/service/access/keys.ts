import { createHash, randomBytes } from 'node:crypto';
import type { Catalog, Prisma } from '../catalog/catalog.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import { notFound } from '../errors.js';
import type { Scope } from './scopes.js';

export interface KeyView {
  id: string;
  project: string;
  scope: Scope;
  label?: string;
  createdAt: string;
  revokedAt?: string;
}

/** Who is asking. A server without keys has one caller, who has no `keyId`. */
export interface Caller {
  projectId: string;
  scope: Scope;
  keyId?: string;
  /** The project's own limit on requests in a minute. */
  maxRequests?: number;
}

const KEY_PREFIX = 'slw_';
const WITH_PROJECT = { project: { select: { name: true } } } as const;

/** A key is 256 random bits, so a slow or salted hash would add nothing. */
export const hashKey = (key: string): string => createHash('sha256').update(key).digest('hex');

function presentKey(row: Prisma.ApiKeyGetPayload<{ include: typeof WITH_PROJECT }>): KeyView {
  return {
    id: row.id,
    project: row.project.name,
    scope: row.scope as Scope,
    label: row.label ?? undefined,
    createdAt: row.createdAt.toISOString(),
    revokedAt: row.revokedAt?.toISOString(),
  };
}

/** The answer holds the only copy of the key. */
export async function createKey(
  catalog: Catalog,
  projectId: string,
  { scope = 'write', label }: { scope?: Scope; label?: string } = {},
): Promise<KeyView & { key: string }> {
  const key = `${KEY_PREFIX}${randomBytes(32).toString('hex')}`;
  const data = { id: `key_${randomBytes(12).toString('hex')}`, projectId, hash: hashKey(key), scope, label };
  return { ...presentKey(await catalog.apiKey.create({ data, include: WITH_PROJECT })), key };
}

/** Without `projectId`, those of every project. */
export function listKeys(catalog: Catalog, projectId: string | undefined, page: PageRequest): Promise<Page<KeyView>> {
  return readPage(
    (query) => catalog.apiKey.findMany({ ...query, where: { ...query.where, projectId }, include: WITH_PROJECT }),
    presentKey,
    page,
  );
}

/** Whoever finds a leaked key has the key, and not its id. */
export async function findKeyId(catalog: Catalog, idOrKey: string): Promise<string> {
  if (!idOrKey.startsWith(KEY_PREFIX)) return idOrKey;
  const row = await catalog.apiKey.findUnique({ where: { hash: hashKey(idOrKey) }, select: { id: true } });
  if (!row) throw notFound('key', `${KEY_PREFIX}...`);
  return row.id;
}

/** Revoking a key again changes nothing. Without `projectId`, the key may be any project's. */
export async function revokeKey(catalog: Catalog, projectId: string | undefined, id: string): Promise<KeyView> {
  await catalog.apiKey.updateMany({ where: { projectId, id, revokedAt: null }, data: { revokedAt: new Date() } });
  const row = await catalog.apiKey.findFirst({ where: { projectId, id }, include: WITH_PROJECT });
  if (!row) throw notFound('key', id);
  return presentKey(row);
}

/** Never cached, so that a revocation holds at once in every process. */
export async function findCaller(catalog: Catalog, key: string): Promise<Caller | undefined> {
  const [row] = await catalog.$queryRaw<(Caller & { maxRequests: number | null })[]>`
    SELECT k."id" AS "keyId", k."projectId", k."scope", p."maxRequests"
    FROM "ApiKey" k JOIN "Project" p ON p."id" = k."projectId"
    WHERE k."hash" = ${hashKey(key)} AND k."revokedAt" IS NULL`;
  return row && { ...row, maxRequests: row.maxRequests ?? undefined };
}

/** Revoked keys count: losing its last key must not open a server to everyone. */
export async function hasKeys(catalog: Catalog): Promise<boolean> {
  return (await catalog.apiKey.findFirst({ select: { id: true } })) !== null;
}
