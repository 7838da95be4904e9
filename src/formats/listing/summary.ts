import { elementCount } from '../fits/required-cards.js';
import { decodeUtf8OrLatin1 } from '../latin1.js';
import type { ListedFile } from './list-files.js';
import { logicalHdu } from './logical-hdu.js';
import type { ScannedHdu } from './scan-headers.js';

export interface SummaryOptions {
  /** Puts the file's name and the HDU's index where the remarks would go. */
  names?: boolean;
  /** Adds every card as stored. */
  full?: boolean;
}

export interface ListingComments {
  name?: string;
  volume?: string;
  comments?: readonly string[];
}

const IDENTIFIER_WIDTH = 20;
const TITLES = '  No  Identifier            Format    Mb Axes    Nx    Ny';

/** Without the characters that would drive a terminal, start a line or turn the text around. */
export const printable = (text: string): string =>
  /[^ -~]/.test(text) ? text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, '?') : text;

export function commentLines({ name, volume, comments = [] }: ListingComments): string {
  const fields = [['Name', name], ['Volume/format', volume], ...comments.map((text) => ['Comments', text])];
  return fields.map(([label = '', text]) => (text ? `${label.padEnd(13)}: ${printable(text)}\n` : '')).join('');
}

export function summaryHeading({ names }: SummaryOptions = {}): string {
  const titles = `${TITLES}  ${names ? 'File' : 'Remarks'}`;
  return `${titles}\n${'-'.repeat(titles.length)}\n`;
}

function measures(scanned: ScannedHdu) {
  const { brief, data } = scanned;
  const hdu = logicalHdu(scanned, brief);
  if (hdu.type === 'table') {
    const shape = [data.shape[1], brief.number('TFIELDS') ?? 0];
    return { format: data.kind === 'TABLE' ? 'ATx' : 'BTx', bytes: data.byteLength, axes: 'r,c', shape };
  }
  if (hdu.type === 'image') {
    const { bitpix, shape } = hdu;
    return { format: bitpix, bytes: (elementCount(shape) * Math.abs(bitpix)) / 8, axes: shape.length, shape };
  }
  const groups = data.kind === 'GROUPS';
  const shape = data.shape.slice(groups ? 1 : 0);
  return { format: groups ? data.bitpix : '--x', bytes: data.byteLength, axes: shape.length, shape };
}

const right = (value: string | number, width: number) => String(value).padStart(width);

function summaryLine({ number, hdus }: ListedFile, hdu: ScannedHdu): string {
  const titles = [hdu.brief.get('OBJECT'), hdus[0].brief.get('OBJECT'), hdu.brief.get('EXTNAME')];
  const title = printable(String(titles.find((each) => each !== undefined && each !== '') ?? ''));
  const { format, bytes, axes, shape } = measures(hdu);
  return [
    right(number, 4),
    `>${title.slice(0, IDENTIFIER_WIDTH).padEnd(IDENTIFIER_WIDTH)}<`,
    `F(${right(format, 3)})`,
    `${right((bytes / 2 ** 20).toFixed(1), 5)},${right(axes, 3)}:`,
    right(shape[0] ?? 0, 5),
    right(shape[1] ?? 0, 5),
  ].join(' ');
}

function storedCard(line: string): string {
  if (!/[^ -~]/.test(line)) return line;
  return printable(decodeUtf8OrLatin1(Uint8Array.from(line, (each) => each.charCodeAt(0))));
}

/** A line for each image and table. An empty primary HDU has one only where it is alone, or in the full listing. */
export function formatSummary(file: ListedFile, { names, full }: SummaryOptions = {}): string {
  const named = (line: string, part = '') =>
    names ? `${line.padEnd(TITLES.length)}  ${printable(file.name)}${part}` : line;
  const lines = file.hdus.flatMap((hdu) => {
    if (!full && hdu.index === 0 && hdu.data.byteLength === 0 && file.hdus.length > 1) return [];
    const line = named(summaryLine(file, hdu), `[${hdu.index}]`);
    return full ? [line, hdu.lines.map(storedCard).join('\n'), 'END', ''] : [line];
  });
  if (file.error) {
    const title = file.error.code === 'not-fits' ? 'UNKNOWN FILE FORMAT' : 'UNREADABLE FILE';
    lines.push(named(`${right(file.number, 4)} >${title.padEnd(IDENTIFIER_WIDTH)}<`));
  }
  return `${lines.join('\n')}\n`;
}
