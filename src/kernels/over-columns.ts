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

const bytesOf = (values: Numbers): Uint8Array => new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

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
  const arrays = [...read, ...change, ...write];
  const strides = arrays.map((values) => (values?.byteLength ?? 0) / columns);
  if (arrays.some((values) => values && values.length % columns !== 0))
    throw new RangeError(`The arrays for ${kernel} do not all have ${columns} columns.`);
  const stage = (slot: Slot, start: number, end: number): Task => {
    const parts = arrays.map(
      (values, k) =>
        values &&
        new Uint8Array(values.buffer, values.byteOffset + (from + start) * strides[k], (end - start) * strides[k]),
    );
    const addresses = parts.map((part, k) =>
      !part ? 0 : k < arrays.length - write.length ? slot.put(part) : slot.reserve(part.length, part),
    );
    const whole = [...tables, ...(totals ? [totals] : [])].map((values) => slot.put(bytesOf(values)));
    return {
      args: [...addresses, ...whole, end - start, ...numbers],
      collect() {
        for (let k = read.length; k < parts.length; k++) slot.take(addresses[k], parts[k] as Uint8Array);
        if (totals) slot.take(whole[tables.length], totals);
      },
    };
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
