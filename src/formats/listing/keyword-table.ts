import { type Card, normaliseKey } from '../fits/card.js';
import type { Header } from '../fits/header.js';
import type { Column, Table } from '../table.js';
import type { ListedFile } from './list-files.js';
import { logicalHdu } from './logical-hdu.js';
import { partialHeader } from './scan-headers.js';
import { printable } from './summary.js';

export interface KeywordRow {
  number: number;
  file: string;
  hdu?: number;
  /** One for each keyword, absent where it has no value. */
  cards: (Card | undefined)[];
}

const NULL_INT32 = -(2 ** 31);
const NULL_INT64 = -(2n ** 63n);

/** `DPR.TYPE` and `ESO.DPR.TYPE` also find `HIERARCH ESO DPR TYPE`. */
function findCard(header: Header, keyword: string): Card | undefined {
  const spaced = keyword.replaceAll('.', ' ');
  const card =
    header.card(keyword) ?? header.card(spaced) ?? (spaced.includes(' ') ? header.card(`ESO ${spaced}`) : undefined);
  if (card) return card.value === undefined ? undefined : card;
  const lines = /^(COMMENT|HISTORY)$/i.test(keyword) ? header.getAll(keyword) : [];
  return lines.length > 0 ? { key: keyword, value: lines.join(' ').trim() } : undefined;
}

/** One row for a file, with each keyword from the first HDU that has it; or one row for each HDU. */
export function keywordRows(file: ListedFile, keywords: readonly string[], { eachHdu = false } = {}): KeywordRow[] {
  // Only the lines that hold the last word of a keyword are parsed.
  const words = keywords.map((keyword) => keyword.match(/\w+/g)?.at(-1) ?? '');
  const pattern = new RegExp(words.join('|'), 'i');
  const headers = file.hdus.map((hdu) => logicalHdu(hdu, partialHeader(hdu.lines, pattern)).header);
  const row = (from: Header[], hdu?: number) => ({
    number: file.number,
    file: file.name,
    hdu,
    cards: keywords.map((keyword) =>
      from.reduce<Card | undefined>((found, header) => found ?? findCard(header, keyword), undefined),
    ),
  });
  return eachHdu && headers.length > 0 ? headers.map((header, hdu) => row([header], hdu)) : [row(headers)];
}

function cardText(card?: Card): string {
  return typeof card?.value === 'boolean' ? 'FT'[+card.value] : (card?.literal ?? String(card?.value ?? ''));
}

function integerColumn(numbers: (bigint | undefined)[]): Omit<Column, 'name'> | undefined {
  const within = (least: bigint) => numbers.every((each = 0n) => each > least && each < -least);
  const nullValue = <T>(value: T) => (numbers.includes(undefined) ? { nullValue: value } : {});
  if (within(BigInt(NULL_INT32)))
    return { values: Int32Array.from(numbers, (each) => Number(each ?? NULL_INT32)), ...nullValue(NULL_INT32) };
  if (!within(NULL_INT64)) return undefined;
  return { values: BigInt64Array.from(numbers, (each) => each ?? NULL_INT64), ...nullValue(NULL_INT64) };
}

/** The narrowest type that holds every value. */
function columnOf(cards: (Card | undefined)[]): Omit<Column, 'name'> {
  const present = cards.filter((card) => card !== undefined);
  const allAre = (type: string) => present.length > 0 && present.every(({ value }) => typeof value === type);
  const text = () => ({ values: cards.map((card) => printable(cardText(card))) });
  if (allAre('boolean'))
    return { values: cards.map((card) => card?.value === true), nullMask: Uint8Array.from(cards, (card) => +!card) };
  if (!allAre('number')) return text();
  if (present.every((card) => /^[+-]?\d+$/.test(cardText(card))))
    return integerColumn(cards.map((card) => card && BigInt(cardText(card)))) ?? text();
  return { values: Float64Array.from(cards, (card) => Number(card?.value)) };
}

function columnNames(rows: readonly KeywordRow[], keywords: readonly string[]): string[] {
  const names = ['No', 'File', ...(rows.some(({ hdu }) => hdu !== undefined) ? ['HDU'] : [])];
  for (const keyword of keywords) {
    const base = normaliseKey(keyword).replace(/[^A-Z\d]+/g, '_');
    let name = base;
    for (let n = 2; names.some((taken) => taken.toUpperCase() === name); n++) name = `${base}_${n}`;
    names.push(name);
  }
  return names;
}

function rowCards({ number, file, hdu, cards }: KeywordRow, columns: number): (Card | undefined)[] {
  const own = [number, file, hdu].slice(0, columns - cards.length);
  return [...own.map((value) => (value === undefined ? undefined : { key: '', value })), ...cards];
}

/** Columns are named with letters, digits and `_` alone, which every format takes. A missing value is a null. */
export function keywordTable(rows: readonly KeywordRow[], keywords: readonly string[]): Table {
  const names = columnNames(rows, keywords);
  const cards = rows.map((row) => rowCards(row, names.length));
  return { rows: rows.length, columns: names.map((name, i) => ({ name, ...columnOf(cards.map((row) => row[i])) })) };
}

/** Aligned columns, with numbers as the headers write them. */
export function keywordText(rows: readonly KeywordRow[], keywords: readonly string[]): string {
  const names = columnNames(rows, keywords);
  const cells = rows.map((row) => rowCards(row, names.length).map((card) => printable(cardText(card))));
  const widths = names.map((name, i) => cells.reduce((most, row) => Math.max(most, row[i].length), name.length));
  const lines = [names, widths.map((width) => '-'.repeat(width)), ...cells];
  const aligned = (row: string[]) => row.map((cell, i) => cell.padEnd(widths[i])).join('  ');
  return lines.map((row) => `${aligned(row).trimEnd()}\n`).join('');
}
