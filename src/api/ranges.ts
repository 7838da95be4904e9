// RFC 9110, sections 13 and 14.
import type { ByteRange } from '../service/storage/object-store.js';

/** Whether a list of entity tags, as in If-Match or If-None-Match, names this one. */
export function namesTag(list: string, etag: string, { weakToo }: { weakToo: boolean }): boolean {
  return list.split(',').some((item) => ['*', etag, weakToo ? `W/${etag}` : etag].includes(item.trim()));
}

/** Nothing for a header that is absent, malformed or has several ranges: a server may answer those with everything. */
export function requestedRange(header: string | undefined, size: number): ByteRange | 'unsatisfiable' | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? '') ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  return start < size ? { start, end } : 'unsatisfiable';
}
