import type { ByteSink } from './byte-sink.js';
import { ROW_NUMBER } from './choose-columns.js';
import { StarbaseError } from './layout.js';

const [TAB, LF, FORM_FEED, BLANK] = [9, 10, 12, 32];
/** A batch of output ends here, since widths can make it far larger than its input. */
export const BATCH_BYTES = 1 << 18;

export interface RowPlan {
  inputColumns: number;
  /** For each output column, its input column. Below zero it has none. */
  sources: Int32Array;
  /** Absent: the cell's bytes are copied. */
  rewrites: (((cell: string) => string) | undefined)[];
  doubled: boolean;
  /** Whether a row with too few cells is an error. */
  strict: boolean;
}

const isBlank = (bytes: Uint8Array) => bytes.every((byte) => byte <= BLANK);

function textOf(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  for (let i = start; i < end; i++) text += String.fromCharCode(bytes[i]);
  return text;
}

/** Projects the rows of one table. It works on bytes, because making a string of each cell is several times slower. */
export class RowWriter {
  private rows = 0;
  private readonly starts: Int32Array;

  constructor(
    private readonly plan: RowPlan,
    private readonly sink: ByteSink,
    /** The number of the last line read. */
    public line: number,
  ) {
    this.starts = new Int32Array(plan.inputColumns + 1);
  }

  /** Reads whole lines from `at`, up to a form feed or a full batch, and returns where it stopped. */
  write(bytes: Uint8Array, at: number): number {
    const { starts, sink } = this;
    const { inputColumns, strict } = this.plan;
    while (at < bytes.length && bytes[at] !== FORM_FEED && sink.length < BATCH_BYTES) {
      const start = at;
      let cells = 0;
      starts[0] = at;
      for (;;) {
        const byte = bytes[at++];
        if (byte > LF) continue;
        if (byte >= TAB && ++cells <= inputColumns) starts[cells] = at;
        if (byte === LF) break;
      }
      this.line++;
      if (cells !== inputColumns) {
        if (cells === 1 && isBlank(bytes.subarray(start, at))) continue;
        if (strict || (cells > inputColumns && !isBlank(bytes.subarray(starts[inputColumns], at))))
          throw new StarbaseError(`Line ${this.line} has ${cells} cells under a header of ${inputColumns}.`);
        while (cells < inputColumns) starts[++cells] = at;
      }
      this.writeRow(bytes, at - start);
    }
    return at;
  }

  private writeRow(bytes: Uint8Array, lineLength: number): void {
    const { starts, sink } = this;
    const { sources, rewrites, doubled } = this.plan;
    if (sources.length === 0) return;
    const rowStart = sink.length;
    this.rows++;
    for (let column = 0; column < sources.length; column++) {
      const source = sources[column];
      const rewrite = rewrites[column];
      let from = source < 0 ? 0 : starts[source];
      const end = source < 0 ? 0 : starts[source + 1] - 1;
      if (rewrite) {
        sink.addText(rewrite(source === ROW_NUMBER ? String(this.rows) : textOf(bytes, from, end)));
        from = end;
      }
      const out = sink.reserve(lineLength);
      let length = sink.length;
      while (from < end) out[length++] = bytes[from++];
      out[length] = TAB;
      sink.length = length + 1;
    }
    sink.bytes[sink.length - 1] = LF;
    if (doubled) sink.add(sink.bytes.subarray(rowStart, sink.length));
  }
}
