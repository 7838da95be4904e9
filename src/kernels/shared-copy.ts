type ViewType = new (buffer: ArrayBufferLike) => ArrayBufferView;

/** Smaller arrays travel more cheaply in the message itself. */
const LEAST_SHARED_BYTES = 1 << 15;

function copyView(view: ArrayBufferView): ArrayBufferView {
  if (view.buffer instanceof SharedArrayBuffer) return view;
  const isWhole = view.byteLength === view.buffer.byteLength;
  if (view.byteLength < LEAST_SHARED_BYTES && isWhole) return view;
  const buffer = new (view.byteLength < LEAST_SHARED_BYTES ? ArrayBuffer : SharedArrayBuffer)(view.byteLength);
  new Uint8Array(buffer).set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
  return new (view.constructor as ViewType)(buffer);
}

/**
 * Plain data with its large typed arrays in shared memory, ready to be posted. Parts that were one stay one.
 * Transferring the buffers would save the copy, but slow every loop of the sender: see `INITIAL_PAGES` in arena.ts.
 */
export function sharedCopy<T>(value: T, copies = new Map<unknown, unknown>()): T {
  if (typeof value !== 'object' || value === null) return value;
  if (!copies.has(value)) {
    const inner = (part: unknown): unknown => sharedCopy(part, copies);
    let copy: unknown = value;
    if (ArrayBuffer.isView(value)) copy = copyView(value);
    else if (Array.isArray(value)) copy = value.map(inner);
    else if (Object.getPrototypeOf(value) === Object.prototype)
      copy = Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inner(part)]));
    copies.set(value, copy);
  }
  return copies.get(value) as T;
}

export type Memory = ArrayBufferConstructor | SharedArrayBufferConstructor;

/** The kind of memory that an array lies in, for the planes that go with it. */
export function memoryOf({ buffer }: ArrayBufferView): Memory {
  return buffer.constructor as Memory;
}
