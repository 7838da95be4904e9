/** The forms of a table of keywords, each with its file suffix and media type. */
export const KEYWORD_FORMATS = {
  text: { suffix: 'txt', mediaType: 'text/plain; charset=utf-8' },
  csv: { suffix: 'csv', mediaType: 'text/csv; charset=utf-8' },
  ecsv: { suffix: 'ecsv', mediaType: 'text/plain; charset=utf-8' },
  starbase: { suffix: 'tab', mediaType: 'text/plain; charset=utf-8' },
  votable: { suffix: 'vot', mediaType: 'application/x-votable+xml' },
  fits: { suffix: 'fits', mediaType: 'application/fits' },
} as const;

export type KeywordFormat = keyof typeof KEYWORD_FORMATS;

export const KEYWORD_FORMAT_NAMES = Object.keys(KEYWORD_FORMATS) as KeywordFormat[];
