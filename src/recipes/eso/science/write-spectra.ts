import { findColumn, readFits, writeFits } from '../../../formats/index.js';
import type { ExtractedSlit } from '../../../spectro/extract/extract-frame.js';
import type { Reason } from '../../../spectro/verdict.js';
import { oneRowHdus } from '../../products/one-row-file.js';
import { spectrumProduct, type WavelengthConvention } from '../../products/spectrum-file.js';
import type { Product } from '../../recipe.js';
import type { StepContext } from '../../steps/inputs.js';
import type { EsoSlit } from '../geometry-tables.js';
import { fluxProduct, type Photometry } from '../photometry.js';
import { firstTable, requiredColumn } from '../read-product.js';
import { countOrigin } from './fluxes.js';
import { maskSlitOf } from './object-table.js';
import { solutionOf, type ScienceReduction } from './reduce-exposure.js';

const NO_SLIT_POSITION: Reason = {
  code: 'slit-position-unknown',
  message: 'The header gives no sky position for this slit, so RA and DEC are those of the telescope’s pointing.',
};

/** The sky position of a slit's target. That of a long slit is the pointing. */
function targetOf({ mask, calibrations }: ScienceReduction, solution: EsoSlit) {
  const { ra, dec } = maskSlitOf(mask, solution) ?? {};
  if (ra !== undefined && dec !== undefined) return { facts: { ra, dec }, warnings: [] };
  return { facts: {}, warnings: calibrations.dialect.long ? [] : [NO_SLIT_POSITION] };
}

/** A long slit is slit 1 in a spectrum's header, whatever ESO's tables call it. */
function asSlitOne(slit: ExtractedSlit): ExtractedSlit {
  const { solution } = slit.survey;
  return { ...slit, survey: { ...slit.survey, solution: { ...solution, slit: { ...solution.slit, id: 1 } } } };
}

/** A `.spec.fits` or `.flux.fits` in the one-row layout. */
function idpProduct(source: Product, technique?: string): Product {
  const hdus = readFits(source.bytes);
  const table = firstTable(hdus);
  const [wave, flux, error, sky, flags] = ['WAVE', 'FLUX', 'ERR', 'SKY', 'QUAL'].map((name) =>
    requiredColumn(table, name),
  );
  const tag = 'IDP_SPECTRUM';
  const header = hdus[0].header.clone().set('PRODTAG', tag).set('OBSTECH', technique);
  const spectrum = { wave, flux, error, sky, quality: new Uint16Array(flags) };
  const { verdict, reasons, quality, mediaType } = source;
  const name = source.name.replace(/\.(spec|flux)\.fits$/, '.idp.fits');
  const bytes = writeFits(oneRowHdus(spectrum, header, findColumn(table, 'FLUX')?.unit ?? 'adu'));
  return { name, tag, mediaType, verdict, reasons, quality, bytes };
}

/** Each object's own files. Returns the warnings that they carry. */
export async function writeSpectra(
  context: StepContext,
  reduction: ScienceReduction,
  parameters: WavelengthConvention & { generate_idp: boolean },
  photometry?: Photometry,
): Promise<Reason[]> {
  const { raw, slits, exposures, calibrations } = reduction;
  const combined = exposures.length > 1 ? exposures.length : undefined;
  const reasons: Reason[] = [];
  for (const extracted of slits) {
    const solution = solutionOf(extracted);
    const slit = calibrations.dialect.long && slits.length === 1 ? asSlitOne(extracted) : extracted;
    const { facts, warnings: own } = targetOf(reduction, solution);
    const warnings = [...reduction.warnings, ...solution.warnings, ...own];
    for (const object of slit.objects) {
      const counts = spectrumProduct(context, { raw, slit, object, convention: parameters, warnings, facts, combined });
      const origin = { ...countOrigin(reduction, solution), spectrum: object.spectrum };
      const fluxes = photometry && fluxProduct(context, counts, { ...origin, photometry });
      const best = fluxes ?? counts;
      await context.write(counts);
      if (fluxes) await context.write(fluxes);
      if (parameters.generate_idp) await context.write(idpProduct(best, raw.header.string('ESO DPR TECH')));
      reasons.push(...best.reasons);
    }
  }
  return reasons;
}
