export interface BinaryMask {
  width: number;
  height: number;
  /** Not 0 where set. */
  data: Uint8Array;
}

/** The shortest horizontal run that an opening leaves, as in the tracing itself. */
const OPENING_WIDTH = 3;

function openRows({ width, height, data }: BinaryMask): void {
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    for (let x = 0, start = 0; x <= width; x++) {
      if (x < width && row[x]) continue;
      if (x - start < OPENING_WIDTH) row.fill(0, start, x);
      start = x + 1;
    }
  }
}

/** A copy without clusters of fewer than `minCluster` pixels that touch by a side. `opening` first cuts thin bridges between orders. */
export function cleanTraceMask(mask: BinaryMask, { opening = true, minCluster = 0 } = {}): BinaryMask {
  const { width, height } = mask;
  if (!(minCluster >= 0)) throw new RangeError(`minCluster must be 0 or more, not ${minCluster}.`);
  const data = mask.data.map((value) => (value ? 1 : 0));
  if (opening) openRows({ width, height, data });
  const seen = new Uint8Array(data.length);
  const cluster = new Int32Array(data.length);
  for (let seed = 0; seed < data.length; seed++) {
    let size = 0;
    const visit = (at: number): void => {
      if (!data[at] || seen[at]) return;
      seen[at] = 1;
      cluster[size++] = at;
    };
    visit(seed);
    for (let k = 0; k < size; k++) {
      const at = cluster[k];
      if (at % width > 0) visit(at - 1);
      if (at % width < width - 1) visit(at + 1);
      if (at >= width) visit(at - width);
      if (at + width < data.length) visit(at + width);
    }
    if (size < minCluster) for (let k = 0; k < size; k++) data[cluster[k]] = 0;
  }
  return { width, height, data };
}
