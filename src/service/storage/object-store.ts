import type { Readable } from 'node:stream';

/** Where the bytes of frames and products live. An object never changes, since its key is its hash. */
export interface ObjectStore {
  /** Consumes a file from the spool. The object is whole and durable when this resolves, and counts as new. */
  put(key: string, file: string): Promise<void>;
  read(key: string, range?: ByteRange): Promise<Readable>;
  /** A path at which a child process can read the object. A remote store downloads it into `scratch`. */
  localPath(key: string, scratch: string): Promise<string>;
  keys(): AsyncIterable<string>;
  /** Removes an object only if it was last put within the period, and says whether it did. */
  removeIfPutDuring(key: string, period: Period): Promise<boolean>;
  /** Rejects if the store cannot be used. */
  check(): Promise<void>;
}

/** Both ends are included, as in HTTP. */
export interface ByteRange {
  start: number;
  end: number;
}

export interface Period {
  from: Date;
  to: Date;
}

export interface StoredObject {
  projectId: string;
  sha256: string;
}

/** No text of a user's is part of a key. */
export function objectKey({ projectId, sha256 }: StoredObject): string {
  return `${projectId}/${sha256.slice(0, 2)}/${sha256}`;
}

export function parseObjectKey(key: string): StoredObject | undefined {
  const match = /^([\w-]+)\/[0-9a-f]{2}\/([0-9a-f]{64})$/.exec(key);
  return match ? { projectId: match[1], sha256: match[2] } : undefined;
}
