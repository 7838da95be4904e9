import { MAXIMUM_PAGES } from './generated/binary.js';
import { compileKernels, instantiateKernels, type Kernels } from './module.js';

const PAGE_BYTES = 65536;
const CACHE_LINE = 64;
const FIRST_REGION_BYTES = 1 << 20;
/**
 * Growing a memory detaches its buffer, and from the first detached buffer on V8 checks every access to every typed
 * array, which slows all loops over pixels by half. So an arena starts with room to spare, which is free until touched.
 */
const INITIAL_PAGES = 2048;

type Numbers = Uint8Array | Uint16Array | Int32Array | Float32Array | Float64Array;
type ViewType<View> = new (buffer: ArrayBuffer, byteOffset: number, length: number) => View;

let allocatedBytes = 0;

/** The WebAssembly memory that this thread and its pools have taken. It never shrinks. */
export function arenaBytes(): number {
  return allocatedBytes;
}

/** A WebAssembly memory, with the kernels that work in it. */
export class Arena {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly kernels: Kernels;
  buffer: ArrayBuffer;
  /** All of `buffer`. */
  bytes: Uint8Array;
  /** Address 0 stands for no array, so the first page stays empty. */
  private usedPages = 1;

  constructor({ shared }: { shared: boolean }) {
    this.module = compileKernels({ shared });
    this.memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MAXIMUM_PAGES, shared });
    this.kernels = instantiateKernels(this.module, this.memory);
    this.buffer = this.memory.buffer;
    this.bytes = new Uint8Array(this.buffer);
  }

  /** The address of a new region. */
  grow(bytes: number): number {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    if (this.usedPages + pages > MAXIMUM_PAGES) {
      throw new RangeError(`A kernel needs ${bytes} bytes at once, which its 2 GiB of memory cannot give.`);
    }
    const address = this.usedPages * PAGE_BYTES;
    this.usedPages += pages;
    const lacking = this.usedPages - this.buffer.byteLength / PAGE_BYTES;
    if (lacking > 0) this.memory.grow(lacking);
    this.buffer = this.memory.buffer;
    this.bytes = new Uint8Array(this.buffer);
    allocatedBytes += pages * PAGE_BYTES;
    return address;
  }
}

/** The part of an arena that holds one task at a time. Its views last until the next `reserve` or `put`. */
export class Slot {
  private start = 0;
  private capacity = 0;
  private used = 0;

  constructor(readonly arena: Arena) {}

  clear(): void {
    this.used = 0;
  }

  /**
   * The address of `bytes` bytes of any content, with room after them for a kernel to overrun by a vector.
   * V8 copies shared memory byte by byte unless both ends are aligned alike, so name the array at the other end.
   */
  reserve(bytes: number, alignedLike?: Numbers): number {
    const size = (Math.ceil(bytes / CACHE_LINE) + 1) * CACHE_LINE;
    if (this.used + size > this.capacity) {
      // What the task has staged so far stays where it is; later tasks fit into the new region whole.
      const capacity = Math.max(FIRST_REGION_BYTES, 2 * this.capacity, this.used + size);
      this.start = this.arena.grow(capacity);
      this.capacity = capacity;
    }
    this.used += size;
    return this.start + this.used - size + ((alignedLike?.byteOffset ?? 0) % 8);
  }

  /** Copies values in and returns their address. */
  put(values: Numbers): number {
    const address = this.reserve(values.byteLength, values);
    this.arena.bytes.set(bytesOf(values), address);
    return address;
  }

  /** Fills `into` from an address. */
  take(address: number, into: Numbers): void {
    bytesOf(into).set(this.arena.bytes.subarray(address, address + into.byteLength));
  }

  view<View>(Type: ViewType<View>, address: number, length: number): View {
    return new Type(this.arena.buffer, address, length);
  }
}

function bytesOf(values: Numbers): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}
