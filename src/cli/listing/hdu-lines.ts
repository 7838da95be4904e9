import type { HduDescription } from '../../formats/fits/describe-hdu.js';
import type { Card } from '../../formats/index.js';
import { printable } from '../../formats/listing/summary.js';

export type ListedHdu = Omit<HduDescription, 'warnings'> & { cards?: readonly Card[] };

const rounded = (value = NaN) => Number(value.toPrecision(7));

function contents({ shape, bitpix, compression, rows, columns, groups }: ListedHdu): string[] {
  if (columns) return [`${rows} rows x ${columns.length} columns`];
  if (!shape) return [];
  if (shape.length === 0) return ['no data'];
  const size = `${groups === undefined ? '' : `${groups} groups of `}[${shape.toReversed().join(',')}]`;
  return [size, `BITPIX ${bitpix}`, compression ?? ''];
}

function statisticsLines({ shape, finite, min, max, mean, sum, checksumValid }: ListedHdu): string[] {
  const range = finite ? `, min ${rounded(min)}, max ${rounded(max)}, mean ${rounded(mean)}, sum ${sum}` : '';
  return [
    ...(finite !== undefined && shape?.length ? [`${finite} finite pixels${range}`] : []),
    ...(checksumValid === undefined ? [] : [checksumValid ? 'checksum valid' : 'checksum NOT valid']),
  ];
}

/** One line however long the value, so that it can be searched. */
function cardLine({ key, value, comment, commentary, literal }: Card): string {
  if (commentary) return `${key.padEnd(8)}${comment}`.trimEnd();
  const text =
    typeof value === 'string'
      ? `'${value.replaceAll("'", "''")}'`
      : (literal ?? (typeof value === 'boolean' ? 'FT'[+value] : value));
  const start = `${key.length > 8 || key.includes(' ') ? `HIERARCH ${key} ` : key.padEnd(8)}= ${text ?? ''}`;
  return comment ? `${start.padEnd(30)} / ${comment}` : start;
}

/** A line for each HDU, followed by whatever else was asked of it. */
export function listHeaders(file: string, hdus: ListedHdu[]): string {
  const lines = hdus.flatMap((hdu) => {
    const title = [`${file}[${hdu.index}]`, hdu.name, hdu.type, ...contents(hdu), String(hdu.header.OBJECT ?? '')];
    const details = [...statisticsLines(hdu), ...(hdu.cards ?? []).map(cardLine)];
    return [title.filter(Boolean).join('  '), ...details.map((line) => `    ${line}`)];
  });
  return `${lines.map(printable).join('\n')}\n`;
}
