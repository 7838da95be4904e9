import { DelimitedError } from '../../formats/delimited.js';
import { findColumn, FitsError, numericColumn, type Hdu } from '../../formats/index.js';
import { fitPolynomial } from '../../numeric/polynomial.js';
import { forEachSlit, type RefusedSlit } from '../../spectro/extract/extract-frame.js';
import { Refusal } from '../../spectro/verdict.js';
import { identifyArc, type IdentifyOptions } from '../../spectro/wavelength/identify-arc.js';
import type { LineCatalog } from '../../spectro/wavelength/line-list.js';
import type { ArcSpectrum } from '../../spectro/wavelength/locate/index.js';
import type { SlitArc } from '../../spectro/wavelength/solve-slit.js';
import { checkFits } from '../products/geometry-cards.js';
import { extensionNamed } from '../products/product-file.js';
import { readSolution } from '../products/solution-file.js';
import { inputsTagged, withFits, type StepContext } from '../steps/inputs.js';
import { loadArcs, type LoadedArcs } from './load-arcs.js';
import { readArcFlux } from './read-arc-flux.js';

export interface SlitSpectrum extends ArcSpectrum {
  slit: number;
  /** The lamps that the guess was found with. */
  lamps?: readonly string[];
  /** Absent for an arc that came as a table. */
  arc?: SlitArc;
}

type Guess = Pick<SlitSpectrum, 'slit' | 'guess' | 'lamps'>;

/** The relations of a WAVE_SOLUTION or a CALIBRATED_ARC. */
function guessesOf(hdus: Hdu[], catalog: LineCatalog, arcs?: LoadedArcs): Guess[] {
  if (hdus[0].header.string('PRODTAG') === 'CALIBRATED_ARC') {
    const wave = numericColumn(extensionNamed(hdus, 'ARC', 'table').readTable(), 'WAVE');
    return [{ slit: 1, guess: fitPolynomial([...wave.keys()], wave, 7) }];
  }
  const { header, solutions } = readSolution(hdus);
  if (arcs) checkFits(header, arcs.raws[0]);
  const species = new Set<unknown>(findColumn(extensionNamed(hdus, 'LINES', 'table').readTable(), 'SPECIES')?.values);
  const lamps = Object.keys(catalog).filter((lamp) => catalog[lamp].some((line) => species.has(line.species)));
  return solutions.map(({ slit, dispersion }) => ({
    slit: slit.id,
    guess: dispersion,
    ...(lamps.length > 0 && { lamps }),
  }));
}

async function loadTable(context: StepContext): Promise<SlitSpectrum | undefined> {
  const input = inputsTagged(context, 'ARC_TABLE').at(0);
  try {
    return input && { slit: 1, flux: readArcFlux(await input.read()) };
  } catch (error) {
    if (!(error instanceof DelimitedError || error instanceof FitsError || error instanceof Refusal)) throw error;
    throw new Refusal('bad-arc-table', `${input?.name}: ${error.message}`);
  }
}

/** The spectrum of each slit, with what an earlier solution says of it. */
export async function loadSpectra(
  context: StepContext,
  catalog: LineCatalog,
  refused: RefusedSlit[],
): Promise<{ spectra: SlitSpectrum[]; arcs?: LoadedArcs }> {
  const table = await loadTable(context);
  const arcs = table ? undefined : await loadArcs(context);
  const measured = arcs ? forEachSlit(arcs.slits, (slit) => slit, refused, arcs.measure) : [];
  const spectra: SlitSpectrum[] = table
    ? [table]
    : measured.map((arc) => ({
        slit: arc.slit.id,
        start: arc.slit.start,
        flux: arc.flux,
        saturated: arc.saturated,
        arc,
      }));
  const earlier = inputsTagged(context, 'WAVE_SOLUTION').at(0);
  const guesses = earlier ? await withFits(earlier, context, (hdus) => guessesOf(hdus, catalog, arcs)) : [];
  return { arcs, spectra: spectra.map((each) => ({ ...each, ...guesses.find(({ slit }) => slit === each.slit) })) };
}

/** The spectrum with the automatic solution as its guess, if it has no other and one is found. */
export function withAutomaticGuess(spectrum: SlitSpectrum, catalog: LineCatalog, hints: IdentifyOptions): SlitSpectrum {
  if (spectrum.guess) return spectrum;
  try {
    const { polynomial, lamps } = identifyArc(spectrum.flux, catalog, { ...hints, saturated: spectrum.saturated });
    return { ...spectrum, lamps, guess: { ...polynomial, centre: polynomial.centre + (spectrum.start ?? 0) } };
  } catch (error) {
    if (error instanceof Refusal) return spectrum;
    throw error;
  }
}
