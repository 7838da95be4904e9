import { crc32 } from './compression/crc32.js';
import { deflateRuns } from './compression/deflate-runs.js';

export interface PalettePicture {
  width: number;
  height: number;
  /** Indices into the palette, row by row from the top. */
  pixels: Uint8Array;
  /** Red, green and blue of up to 256 colours. */
  palette: Uint8Array;
}

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** A length and a type before the data, a check after it. */
const CHUNK_OVERHEAD = 12;

/** An 8-bit indexed PNG. The same picture gives the same bytes on every machine. */
export function writePng({ width, height, pixels, palette }: PalettePicture): Uint8Array {
  if (!(width > 0 && height > 0) || pixels.length !== width * height)
    throw new RangeError(`${pixels.length} pixels do not make a picture of ${width} by ${height}.`);
  // Each row starts with its filter, which is none.
  const rows = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++) rows.set(pixels.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0);
  [width, height].forEach((size, k) => new DataView(header.buffer).setUint32(4 * k, size));
  const chunks = Object.entries({ IHDR: header, PLTE: palette, IDAT: deflateRuns(rows), IEND: new Uint8Array() });

  const file = new Uint8Array(chunks.reduce((size, [, data]) => size + CHUNK_OVERHEAD + data.length, SIGNATURE.length));
  const view = new DataView(file.buffer);
  file.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const [type, data] of chunks) {
    const end = at + 8 + data.length;
    view.setUint32(at, data.length);
    file.set(
      Array.from(type, (letter) => letter.charCodeAt(0)),
      at + 4,
    );
    file.set(data, at + 8);
    view.setInt32(end, crc32(file.subarray(at + 4, end)));
    at = end + 4;
  }
  return file;
}
