import { checksumWords } from '../../kernels/index.js';
import { FitsError } from '../fits-error.js';
import { decodeLatin1, encodeLatin1 } from '../latin1.js';
import { checkLimit, resolveLimits } from '../limits.js';
import type { Column } from '../table.js';
import { type Card, CARD_BYTES, padToBlock } from './card.js';
import { addChecksums, EMPTY_CHECKSUM, encodeChecksum, sumsToAllOnes } from './checksum.js';
import { encodeTable, integerCard } from './encode-table.js';
import { formatCard } from './format-cards.js';
import { Header } from './header.js';
import { parseCards } from './parse-cards.js';
import { requireCount } from './required-cards.js';
import { describeData, isEndCard } from './structure.js';

/** Where the HDU of this index lies in a file that `readFits` has accepted. */
function locateHdu(file: Uint8Array, wanted: number) {
  for (let index = 0, start = 0; ; index++) {
    const lines: string[] = [];
    for (let at = start; at < file.length; at += CARD_BYTES) {
      const line = decodeLatin1(file.subarray(at, at + CARD_BYTES));
      if (isEndCard(line)) break;
      lines.push(line);
    }
    const header = new Header(parseCards(lines).cards);
    const { kind, byteLength } = describeData(header, index);
    const dataStart = start + padToBlock((lines.length + 1) * CARD_BYTES);
    const end = dataStart + padToBlock(byteLength);
    if (index === wanted)
      return { lines, header, kind, start, end, data: file.subarray(dataStart, dataStart + byteLength) };
    start = end;
  }
}

/** An uncompressed file with one more column, of fixed width, in a binary table. All other cards and bytes stay. */
export function appendColumn(file: Uint8Array, index: number, column: Column): Uint8Array {
  const { lines, header, kind, start, end, data } = locateHdu(file, index);
  if (kind === 'TABLE')
    throw new FitsError('unsupported', 'The table is an ASCII one: convert it to a binary one first.');
  const [oldBytes, rows, fields] = ['NAXIS1', 'NAXIS2', 'TFIELDS'].map((key) => requireCount(header, key));
  if (fields >= 999) throw new FitsError('limit', 'A FITS table holds 999 columns at most.');
  if (header.has('CHECKSUM') && !sumsToAllOnes(file.subarray(start, end)))
    throw new FitsError('corrupt', "The table's checksum is wrong, and a new one would hide that. Convert it first.");
  const added = encodeTable({ rows, columns: [column] });
  const [cellBytes] = added.shape;
  const rowBytes = oldBytes + cellBytes;
  const set = (card: Card) => {
    const at = lines.findIndex((line) => line.startsWith(`${card.key.padEnd(8)}=`));
    lines.splice(at < 0 ? lines.length : at, 1, ...formatCard(card));
  };
  set(integerCard('NAXIS1', rowBytes));
  set(integerCard('TFIELDS', fields + 1));
  if (header.has('THEAP')) set(integerCard('THEAP', requireCount(header, 'THEAP') + rows * cellBytes));
  for (const card of added.cards.slice(1)) set({ ...card, key: card.key.replace(/1$/, String(fields + 1)) });
  set({ key: 'CHECKSUM', value: EMPTY_CHECKSUM, comment: 'HDU checksum' });
  set({ key: 'DATASUM', value: '0' });

  const dataStart = start + padToBlock((lines.length + 1) * CARD_BYTES);
  const dataEnd = dataStart + padToBlock(data.length + rows * cellBytes);
  const rest = file.subarray(end);
  checkLimit(dataEnd + rest.length, resolveLimits().fileBytes, 'bytes');
  const result = new Uint8Array(dataEnd + rest.length);
  result.set(file.subarray(0, start));
  result.set(rest, dataEnd);
  const cells = new Uint8Array(rows * cellBytes);
  added.write(cells);
  for (let row = 0; row < rows; row++) {
    result.set(data.subarray(row * oldBytes, (row + 1) * oldBytes), dataStart + row * rowBytes);
    result.set(cells.subarray(row * cellBytes, (row + 1) * cellBytes), dataStart + row * rowBytes + oldBytes);
  }
  result.set(data.subarray(rows * oldBytes), dataStart + rows * rowBytes);

  const headerPart = result.subarray(start, dataStart);
  const writeHeader = () =>
    encodeLatin1(
      [...lines, 'END']
        .map((line) => line.padEnd(CARD_BYTES))
        .join('')
        .padEnd(headerPart.length),
      headerPart,
    );
  const dataSum = checksumWords(result.subarray(dataStart, dataEnd));
  set({ key: 'DATASUM', value: String(dataSum), comment: 'Data checksum' });
  writeHeader();
  const checksum = encodeChecksum(addChecksums(checksumWords(headerPart), dataSum));
  set({ key: 'CHECKSUM', value: checksum, comment: 'HDU checksum' });
  writeHeader();
  return result;
}
