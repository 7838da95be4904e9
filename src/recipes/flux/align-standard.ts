import type { HeaderEntry } from '../../formats/index.js';
import { argMax, median } from '../../numeric/statistics.js';
import type { ExtractedObject, ExtractedSlit } from '../../spectro/extract/extract-frame.js';
import { brightnessOf } from '../../spectro/extract/spectrum.js';
import { alignStar } from '../../spectro/flux/align-star.js';

/** Moves the brightest object of each slit onto its own lines, in place. Gives the cards that say what was done. */
export function alignStandard(slits: readonly ExtractedSlit[]): Map<ExtractedObject, HeaderEntry[]> {
  const cards = new Map<ExtractedObject, HeaderEntry[]>();
  for (const { objects, survey, flexure } of slits.filter((slit) => slit.objects.length > 0)) {
    const star = objects[argMax(objects.map(({ spectrum }) => brightnessOf(spectrum)))];
    // In a slit wider than the star, the seeing sets the resolution.
    const fwhm = Math.min(1.5 * survey.solution.fwhm, median(star.source.fwhm));
    const { spectrum, offset, shift } = alignStar(star.spectrum, fwhm, flexure ? 1 : 0.5);
    if (!offset) continue;
    star.spectrum = spectrum;
    star.warnings = star.warnings.filter(({ code }) => code !== 'no-sky-lines');
    cards.set(star, [
      ['STAROFF', offset.pixels, `[pixel] offset of ${offset.lines} ${offset.by} features`],
      ['STARSHFT', shift, '[pixel] taken out of the wavelengths'],
    ]);
  }
  return cards;
}
