import { writeFits } from '../fits/write-fits.js';
import { writeStarbase } from '../starbase/write-starbase.js';
import type { Table } from '../table.js';
import { writeCsv } from '../text-tables/write-csv.js';
import { writeEcsv } from '../text-tables/write-ecsv.js';
import { writeVotable } from '../text-tables/write-votable.js';
import type { KeywordFormat } from './keyword-formats.js';
import { type KeywordRow, keywordTable, keywordText } from './keyword-table.js';

const WRITERS: Record<Exclude<KeywordFormat, 'text'>, (table: Table) => Uint8Array> = {
  csv: writeCsv,
  ecsv: writeEcsv,
  starbase: writeStarbase,
  votable: writeVotable,
  fits: (table) => writeFits([{ name: 'HEADERS', table }]),
};

export function keywordFile(
  rows: readonly KeywordRow[],
  keywords: readonly string[],
  format: KeywordFormat,
): Uint8Array {
  if (format === 'text') return new TextEncoder().encode(keywordText(rows, keywords));
  return WRITERS[format](keywordTable(rows, keywords));
}
