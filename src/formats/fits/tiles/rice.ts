import { BitReader } from '../../compression/bit-reader.js';
import { FitsError } from '../../fits-error.js';

/** By bytes per pixel: the bits of a block's code, and the code of a block whose differences are stored whole. */
const VARIANTS = new Map([
  [1, { Type: Uint8Array, codeBits: 3, verbatim: 7 }],
  [2, { Type: Int16Array, codeBits: 4, verbatim: 15 }],
  [4, { Type: Int32Array, codeBits: 5, verbatim: 26 }],
]);

/** Rice coding stores differences of neighbours, their high bits in unary and `code - 1` low bits as they are. */
export function decodeRice(
  bytes: Uint8Array,
  count: number,
  { blockSize, bytesPerPixel }: { blockSize: number; bytesPerPixel: number },
): Uint8Array | Int16Array | Int32Array {
  const variant = VARIANTS.get(bytesPerPixel);
  if (!variant || !Number.isInteger(blockSize) || blockSize < 1) {
    throw new FitsError(
      'unsupported',
      `Rice tiles with BYTEPIX ${bytesPerPixel} and BLOCKSIZE ${blockSize} cannot be read.`,
    );
  }
  const { Type, codeBits, verbatim } = variant;
  const bits = new BitReader(bytes);
  const readWhole = () => (bytesPerPixel === 4 ? bits.readInt32() : bits.read(8 * bytesPerPixel));
  let value = readWhole();
  const pixels = new Type(count);
  for (let i = 0; i < count;) {
    const code = bits.read(codeBits);
    if (code > verbatim) throw new FitsError('corrupt', 'A Rice tile has an impossible block code.');
    for (const end = Math.min(i + blockSize, count); i < end; i++) {
      const folded =
        code === 0 ? 0 : code === verbatim ? readWhole() : (bits.readUnary() << (code - 1)) | bits.read(code - 1);
      pixels[i] = value = (value + ((folded >>> 1) ^ -(folded & 1))) | 0;
    }
  }
  return pixels;
}
