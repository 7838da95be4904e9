import { checksumWords } from '../../kernels/index.js';

const ALL_ONES = 0xffffffff;
export const EMPTY_CHECKSUM = '0'.repeat(16);

export function addChecksums(a: number, b: number): number {
  return a + b > ALL_ONES ? a + b - ALL_ONES : a + b;
}

export const sumsToAllOnes = (hdu: Uint8Array): boolean => checksumWords(hdu) === ALL_ONES;

const isAlphanumeric = (code: number) => /[0-9A-Za-z]/.test(String.fromCharCode(code));

/** The 16 characters that bring an HDU, summed with EMPTY_CHECKSUM in their place, to all ones (FITS 4.0, appendix J). */
export function encodeChecksum(sum: number): string {
  const codes: number[] = [];
  for (let place = 0; place < 4; place++) {
    const byte = (~sum >>> (24 - 8 * place)) & 0xff;
    const quarter = 0x30 + (byte >> 2);
    const parts = [quarter + (byte & 3), quarter, quarter, quarter];
    for (const i of [0, 2]) {
      while (!isAlphanumeric(parts[i]) || !isAlphanumeric(parts[i + 1]))
        [parts[i], parts[i + 1]] = [parts[i] + 1, parts[i + 1] - 1];
    }
    // The value starts one byte before a word boundary, hence the rotation by one.
    parts.forEach((code, word) => (codes[(4 * word + place + 1) % 16] = code));
  }
  return String.fromCharCode(...codes);
}
