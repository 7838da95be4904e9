import type { HeaderEntry } from '../../../formats/index.js';
import type { FrameFacts } from '../../../instruments/facts.js';
import {
  checkPolarimetricStandard,
  type PolarimetricStandard,
  type StokesSpectrum,
} from '../../../spectro/polarimetry/index.js';
import { Refusal, type Reason } from '../../../spectro/verdict.js';
import type { QualityFigures } from '../../recipe.js';

export interface StandardReport {
  cards: HeaderEntry[];
  quality: QualityFigures;
  warnings: Reason[];
}

export const STANDARD_QUALITY = {
  degreeOffset:
    'For a standard: measured less listed polarisation, over the listed one; if that is zero, the measured one.',
  angleOffset: 'For a standard: measured less listed angle, in degrees.',
};

export const NO_REPORT: StandardReport = { cards: [], quality: {}, warnings: [] };

/** A check that cannot be made is a warning: the Stokes parameters stand without it. */
export function reportOnStandard(
  objects: readonly StokesSpectrum[],
  standards: readonly PolarimetricStandard[] | undefined,
  { ra, dec }: FrameFacts,
): StandardReport {
  const unchecked = (why: string) => ({
    ...NO_REPORT,
    warnings: [{ code: 'standard-unchecked', message: `The standard star was not checked. ${why}` }],
  });
  if (!standards) return unchecked('Add a STD_PMOS_TABLE, or set qc=false.');
  if (ra === undefined || dec === undefined) return unchecked('Supply the RA and Dec of its frames.');
  try {
    const check = checkPolarimetricStandard(objects, standards, { ra, dec });
    const { degreeOffset, angleOffset, warnings } = check;
    const cards: HeaderEntry[] = [
      ['ESO QC PMOS STAR', check.star],
      ['ESO QC PMOS BAND', check.band],
      ['ESO QC PMOS POLARISED', check.polarised],
      ['ESO QC PMOS L OFFSET', degreeOffset],
      ['ESO QC PMOS L OFFSETERR', check.degreeOffsetError],
      ['ESO QC PMOS ANGLE OFFSET', angleOffset, '[deg]'],
      ['ESO QC PMOS ANGLE OFFSETERR', check.angleOffsetError, '[deg]'],
    ];
    return { cards, quality: { degreeOffset, angleOffset }, warnings };
  } catch (error) {
    if (error instanceof Refusal) return unchecked(error.message);
    throw error;
  }
}
