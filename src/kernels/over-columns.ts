import type { Slot } from './arena.js';
import { inBands, runJob, type Task } from './job.js';
import type { KernelName } from './module.js';

/** With ten arrays, a task stays in the second-level cache. */
const TASK_BYTES = 1 << 16;

type Numbers = Uint8Array | Uint16Array | Int32Array | Float32Array | Float64Array;

/** A kernel's arrays, in the order in which it takes them. Those of the first three kinds have an equal share for each column. */
export interface ColumnArrays {
  /** An absent one has the address 0. */
  read: readonly (Numbers | undefined)[];
  change?: readonly Numbers[];
  write?: readonly Numbers[];
  /** Every task sees these whole. */
  tables?: readonly Numbers[];
  /** Every task adds to this. */
  totals?: Float64Array;
}

/** An array as bytes, so that the loops below see one type and are compiled once. A stride of 0 takes it whole. */
interface Passage {
  bytes: Uint8Array | undefined;
  stride: number;
  goesIn: boolean;
  comesOut: boolean;
}

function passageOf(values: Numbers | undefined, stride: number, goesIn: boolean, comesOut: boolean): Passage {
  const bytes = values && new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  return { bytes, stride, goesIn, comesOut };
}

function partOf({ bytes, stride }: Passage, start: number, end: number): Uint8Array | undefined {
  return stride === 0 ? bytes : bytes?.subarray(start * stride, end * stride);
}

/** Returns the addresses. */
function carryIn(slot: Slot, passages: readonly Passage[], start: number, end: number): number[] {
  const addresses: number[] = [];
  for (let k = 0; k < passages.length; k++) {
    const part = partOf(passages[k], start, end);
    addresses.push(part ? slot.reserve(part.length, part) : 0);
    if (part && passages[k].goesIn) slot.arena.bytes.set(part, addresses[k]);
  }
  return addresses;
}

function carryOut(slot: Slot, passages: readonly Passage[], start: number, end: number, addresses: number[]): void {
  for (let k = 0; k < passages.length; k++) {
    const part = passages[k].comesOut ? partOf(passages[k], start, end) : undefined;
    part?.set(slot.arena.bytes.subarray(addresses[k], addresses[k] + part.length));
  }
}

/** Runs a kernel on columns `from` to `to - 1`. After the arrays it takes a count of columns, and then `numbers`. */
export function overColumns(
  kernel: KernelName,
  columns: number,
  { read, change = [], write = [], tables = [], totals }: ColumnArrays,
  numbers: readonly number[] = [],
  from = 0,
  to = columns,
): void {
  if (!(from >= 0 && to <= columns)) throw new RangeError(`Columns ${from} to ${to} are not among ${columns}.`);
  if (to <= from) return;
  const shared = [...read, ...change, ...write];
  if (shared.some((values) => values && values.length % columns !== 0))
    throw new RangeError(`The arrays for ${kernel} do not all have ${columns} columns.`);
  const strides = shared.map((values) => (values?.byteLength ?? 0) / columns);
  const passages = [
    ...shared.map((values, k) => passageOf(values, strides[k], k < shared.length - write.length, k >= read.length)),
    ...tables.map((values) => passageOf(values, 0, true, false)),
    ...(totals ? [passageOf(totals, 0, true, true)] : []),
  ];
  const stage = (slot: Slot, start: number, end: number): Task => {
    const args = carryIn(slot, passages, from + start, from + end).concat(end - start, numbers);
    return { args, collect: () => carryOut(slot, passages, from + start, from + end, args) };
  };
  runJob({ kernel, nanoseconds: 0, ...inBands(to - from, Math.ceil(TASK_BYTES / Math.max(...strides)), stage) });
}

/** `overColumns` with each pixel as a column. */
export function overPixels(kernel: KernelName, arrays: ColumnArrays, numbers: readonly number[] = []): void {
  const { read, change = [], write = [] } = arrays;
  const length = read[0]?.length ?? 0;
  if ([...read, ...change, ...write].some((values) => values && values.length !== length))
    throw new RangeError(`The arrays for ${kernel} do not all have ${length} pixels.`);
  overColumns(kernel, length, arrays, numbers);
}
