/** The first suffix is the one that we give a file. */
export const TABLE_FORMATS = {
  fits: { suffixes: ['fits', 'fit', 'tfits', 'tbl'], mediaType: 'application/fits' },
  starbase: { suffixes: ['tab', 'db', 'rdb', 'starbase'], mediaType: 'text/plain; charset=utf-8' },
  csv: { suffixes: ['csv'], mediaType: 'text/csv; charset=utf-8' },
  ecsv: { suffixes: ['ecsv'], mediaType: 'text/plain; charset=utf-8' },
  votable: { suffixes: ['vot', 'xml', 'votable'], mediaType: 'application/x-votable+xml' },
} as const;

export type TableFormat = keyof typeof TABLE_FORMATS;
export const TABLE_FORMAT_NAMES = Object.keys(TABLE_FORMATS) as TableFormat[];

export function tableFormatOfName(name: string): TableFormat | undefined {
  const lower = name.toLowerCase();
  return TABLE_FORMAT_NAMES.find((format) => TABLE_FORMATS[format].suffixes.some((end) => lower.endsWith(`.${end}`)));
}
