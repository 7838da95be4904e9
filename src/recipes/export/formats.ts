/** Each format's file suffix and media type. No suffix is a product's, so that no export is taken for one. */
export const EXPORT_FORMATS = {
  csv: { suffix: 'csv', mediaType: 'text/csv; charset=utf-8' },
  ecsv: { suffix: 'ecsv', mediaType: 'text/plain; charset=utf-8' },
  votable: { suffix: 'vot', mediaType: 'application/x-votable+xml' },
  iraf: { suffix: 'iraf.fits', mediaType: 'application/fits' },
  eso: { suffix: 'eso.fits', mediaType: 'application/fits' },
  fits: { suffix: 'table.fits', mediaType: 'application/fits' },
} as const;

export type ExportFormat = keyof typeof EXPORT_FORMATS;
