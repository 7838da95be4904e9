import type { StoredObject } from '../storage/object-store.js';

export interface NamedObject extends StoredObject {
  /** The id of a frame, product or unfinished upload that has these bytes. */
  owner: string;
}

/** Every object that the catalog promises, once. */
const NAMED_OBJECTS = `
  SELECT "projectId", sha256, min(id) AS owner FROM (
    SELECT "projectId", sha256, id FROM public."Frame" WHERE "deletedAt" IS NULL
    UNION ALL SELECT "projectId", sha256, id FROM public."Product" WHERE "deletedAt" IS NULL
    UNION ALL SELECT "projectId", unnest(parts), id FROM public."Upload" WHERE "frameId" IS NULL
  ) named`;

export const EVERY_OBJECT = `${NAMED_OBJECTS} GROUP BY 1, 2 ORDER BY 1, 2`;
export const ONE_OBJECT = `${NAMED_OBJECTS} WHERE "projectId" = $1 AND sha256 = $2 GROUP BY 1, 2`;
