export type Below = (count: number) => number;

const CARD_VALUES = [
  ...[
    '0',
    '1',
    '2',
    '3',
    '-1',
    '8',
    '16',
    '-32',
    '64',
    '1.5',
    '999',
    '65536',
    '4294967296',
    '1E300',
    '9007199254740991',
  ],
  ...['T', 'F', '', "''", "'x'", "'0A'", "'0E'", "'1PX'", "'1QM'", "'1PB(0)'", "'(0,0)'", "'99999999999L'", "'F0.9'"],
  ...["'RICE_1'", "'GZIP_2'", "'PLIO_1'", "'HCOMPRESS_1'", "'NOCOMPRESS'", "'BINTABLE'", "'TABLE'", "'a&'"],
];
const WORDS = [
  '"',
  "'",
  ',',
  ';',
  '\t',
  '\r',
  '\n',
  '\0',
  '#',
  '$',
  '${',
  ' ',
  '-',
  '1e999',
  'NaN',
  '\ufeff',
  '\u2028',
];

function splice(bytes: Buffer, at: number, removed: number, added: Uint8Array = new Uint8Array()): Buffer {
  return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
}

function changeCard(bytes: Buffer, below: Below): Buffer {
  const starts = [];
  for (let at = 0; at + 80 <= bytes.length; at += 80) if (bytes[at + 8] === 0x3d) starts.push(at);
  if (starts.length > 0)
    bytes.write(CARD_VALUES[below(CARD_VALUES.length)].padEnd(70), starts[below(starts.length)] + 10);
  return bytes;
}

function changeBytes(bytes: Buffer, below: Below): Buffer {
  // Sizes and tables lie at the start of most formats.
  const at = below(below(3) === 0 ? Math.min(bytes.length, 32) : bytes.length);
  const kind = below(8);
  if (kind < 3) return splice(bytes, at, 1, Uint8Array.of(bytes[at] ^ (1 << below(8))));
  if (kind === 3) return bytes.fill([0, 0x7f, 0x80, 0xff][below(4)], at, Math.min(bytes.length, at + 1 + below(8)));
  if (kind === 4) return splice(bytes, at, 1 + below(16));
  if (kind === 5) return splice(bytes, at, 0, bytes.subarray(below(bytes.length)).subarray(0, 1 + below(80)));
  if (kind === 6) return splice(bytes, at, below(2), Buffer.from(WORDS[below(WORDS.length)]));
  return bytes.subarray(0, at);
}

/** A copy with one to three faults. In a file with cards, most are in the cards' values. */
export function mutate(sample: Uint8Array, below: Below): Buffer {
  let bytes: Buffer = Buffer.from(sample);
  const hasCards = bytes.toString('latin1', 0, 6) === 'SIMPLE';
  for (let left = below(3); left >= 0; left--) {
    bytes = hasCards && below(3) > 0 ? changeCard(bytes, below) : changeBytes(bytes, below);
  }
  return bytes;
}
