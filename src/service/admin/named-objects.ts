import { parseObjectKey } from '../storage/object-store.js';

export interface NamedObject {
  key: string;
  /** Null for a part of an unfinished upload, which has no hash yet. */
  sha256: string | null;
  /** The id of a frame, product or upload that has these bytes. */
  owner: string;
}

/** Every object that the catalog promises, once. The keys are those of `objectKey` and `partKey`. */
export const EVERY_OBJECT = `
  SELECT format('%s/%s/%s', "projectId", left(sha256, 2), sha256) AS key, sha256, min(id) AS owner FROM (
    SELECT "projectId", sha256, id FROM public."Frame" WHERE "deletedAt" IS NULL
    UNION ALL SELECT "projectId", sha256, id FROM public."Product" WHERE "deletedAt" IS NULL
  ) files GROUP BY "projectId", sha256
  UNION ALL SELECT format('uploads/%s.%s.%s', "projectId", id, part), NULL, id
    FROM public."Upload", unnest(parts) part WHERE "frameId" IS NULL`;

/** Finds the owner whose id is $1, unless it has let go of its bytes. */
export const LIVING_OWNER = `
  SELECT FROM public."Frame" WHERE id = $1 AND "deletedAt" IS NULL
  UNION ALL SELECT FROM public."Product" WHERE id = $1 AND "deletedAt" IS NULL
  UNION ALL SELECT FROM public."Upload" WHERE id = $1 AND "frameId" IS NULL`;

export const isStoreKey = (key: string): boolean =>
  parseObjectKey(key) !== undefined || /^uploads\/\w[\w.-]*$/.test(key);
