import { Type, type Static } from 'typebox';
import { CONVERSION_PARAMETERS } from '../products/spectrum-convention.js';

export const EXPORT_PARAMETERS = {
  format: Type.Optional(
    Type.Enum(['csv', 'ecsv', 'votable', 'iraf', 'eso', 'fits'], {
      description:
        'iraf is a linear 1-D FITS image, eso a FITS table of one row, and fits the usual table. Unset: fits.',
    }),
  ),
  ...CONVERSION_PARAMETERS,
  column: Type.Optional(
    Type.Enum(['flux', 'error', 'sky', 'mask'], { description: 'For iraf: what the image holds. Unset: flux.' }),
  ),
  step: Type.Optional(
    Type.Number({ minimum: 0.001, description: 'For iraf: Angstrom a pixel. Unset: about the median pixel.' }),
  ),
};

export type ExportOptions = Static<Type.TObject<typeof EXPORT_PARAMETERS>>;

export function exportProblems({ format, column, step }: ExportOptions): string[] {
  return format !== 'iraf' && (column ?? step) !== undefined ? ['column and step apply only to the format iraf.'] : [];
}
