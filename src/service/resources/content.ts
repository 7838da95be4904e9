import type { Readable } from 'node:stream';
import type { ServiceContext } from '../context.js';
import { refuseIfDeleted } from '../errors.js';
import { type ByteRange, objectKey, type StoredObject } from '../storage/object-store.js';

/** Stored bytes, ready to be sent. */
export interface Content {
  name: string;
  mediaType: string;
  size: number;
  sha256: string;
  open(range?: ByteRange): Promise<Readable>;
}

export function contentOf(
  { store }: ServiceContext,
  row: StoredObject & { size: bigint; deletedAt: Date | null },
  name: string,
  mediaType: string,
): Content {
  refuseIfDeleted(name, row);
  return {
    name,
    mediaType,
    size: Number(row.size),
    sha256: row.sha256,
    open: (range) => store.read(objectKey(row), range),
  };
}
