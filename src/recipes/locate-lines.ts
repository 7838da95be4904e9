import { Header } from '../formats/index.js';
import type { Polynomial } from '../numeric/polynomial.js';
import type { RefusedSlit } from '../spectro/extract/extract-frame.js';
import { judge, Refusal } from '../spectro/verdict.js';
import type { LineCatalog } from '../spectro/wavelength/line-list.js';
import { locateArcLines, type ArcSpectra } from '../spectro/wavelength/locate/index.js';
import { loadSpectra, withAutomaticGuess, type SlitSpectrum } from './arcs/arc-spectra.js';
import { ARC_INPUTS, loadLines } from './arcs/load-arcs.js';
import { LocateParameters, settingsOf } from './arcs/locate-parameters.js';
import { calibratedArcTable, locatedTable } from './arcs/located-table.js';
import { markAsSaved } from './arcs/saved-solution.js';
import { directionWarnings, qualityOf, SOLUTION_QUALITY } from './arcs/solution-quality.js';
import { fitsProduct } from './products/product-file.js';
import { solutionHdus } from './products/solution-file.js';
import { defineRecipe, type Product } from './recipe.js';

const SOURCES = ['ARC', 'SKY', 'ARC_TABLE'];

function spectraProduct(spectra: readonly SlitSpectrum[], catalog: LineCatalog): Product {
  const content: ArcSpectra = {
    catalog,
    spectra: spectra.map(({ slit, start = 0, flux, saturated = [], guess, lamps }) => ({
      ...{ slit, start, guess, lamps },
      flux: Array.from(flux),
      saturated: [...saturated.keys()].filter((pixel) => saturated[pixel]),
    })),
  };
  const bytes = new TextEncoder().encode(JSON.stringify(content));
  return {
    name: 'arc_spectra.json',
    tag: 'ARC_SPECTRA',
    mediaType: 'application/json',
    ...judge([]),
    quality: {},
    bytes,
  };
}

export const locateLinesRecipe = defineRecipe({
  name: 'locate_lines',
  version: 3,
  summary: 'Locate arc lines, and make or mend a wavelength solution by hand',
  description:
    'Predicts where the listed lines lie from an earlier solution and a zero point, finds them, and fits them. Where wavecal refused the arc, three lines named by hand are enough. A reduction of the same arcs uses the solution in place of the automatic one.',
  keywords: ['calibration', 'arc', 'wavelength', 'identify', 'manual', 'lines', 'offset', 'cross-correlation'],
  inputs: [
    ...ARC_INPUTS,
    {
      tag: 'ARC_TABLE',
      description: 'In place of frames: a 1-D arc, as a text or FITS table with a column "flux".',
      role: 'raw',
      required: true,
      group: 'lines',
      multiple: false,
    },
    {
      tag: 'WAVE_SOLUTION',
      description:
        'An earlier solution or CALIBRATED_ARC, which predicts the lines. Without it they are identified as wavecal would.',
      role: 'calibration',
      required: false,
    },
  ],
  parameters: LocateParameters,
  products: [
    { tag: 'WAVE_SOLUTION', description: 'From frames: as wavecal writes it, for extract.' },
    { tag: 'CALIBRATED_ARC', description: 'From a table: the wavelength and flux of each pixel.' },
    { tag: 'LOCATED_LINES', description: 'Each line’s predicted and located pixel, residual and part in the fit.' },
    { tag: 'ARC_SPECTRA', description: 'With inspect: each slit’s spectrum and the line lists, as JSON.' },
  ],
  quality: { ...SOLUTION_QUALITY, offset: 'The zero point of the first solved slit, in its units.' },
  example: 'slitworks run locate_lines arc.sof --out mended --lines=368:5875.6,760:7032.4,1117:8115.3',

  check: (_, tags) =>
    SOURCES.filter((tag) => tags.includes(tag)).length > 1
      ? [`The recipe locate_lines takes only one of ${SOURCES.join(', ')}.`]
      : [],

  async run(context) {
    const { parameters } = context;
    const { catalog, lamps: only } = await loadLines(context);
    const refused: RefusedSlit[] = [];
    const { spectra, arcs } = await loadSpectra(context, catalog, refused);
    const frame = context.inputs.find(({ tag }) => SOURCES.includes(tag))?.name;
    const refusal = () => new Refusal(refused[0].code, `${frame}: ${refused[0].message}`);
    if (spectra.length === 0) throw refusal();
    const stray = parameters.slits?.find(({ slit }) => !spectra.some((each) => each.slit === slit));
    if (stray) {
      const ids = spectra.map(({ slit }) => slit).join(', ');
      throw new Refusal('unknown-slit', `${frame} has no slit ${stray.slit}. Its slits are ${ids}.`);
    }

    context.progress(0.5, 'Locating lines');
    const prepared = spectra.map((measured, index) => {
      const settings = settingsOf(parameters, measured.slit, index === 0);
      const hints = { ...arcs?.stated, lamps: only ?? settings.lamps ?? arcs?.stated.lamps };
      const spectrum = (settings.named?.length ?? 0) < 3 ? withAutomaticGuess(measured, catalog, hints) : measured;
      return { ...spectrum, settings, lamps: only ?? settings.lamps ?? spectrum.lamps ?? hints.lamps };
    });
    if (parameters.inspect) {
      await context.write(spectraProduct(prepared, catalog));
      return { ...judge([]), quality: {}, refused };
    }

    let previous: Polynomial | undefined;
    const found = prepared.flatMap(({ settings, lamps, ...spectrum }) => {
      const location = locateArcLines({ ...spectrum, guess: spectrum.guess ?? previous }, catalog, {
        ...settings,
        lamps,
      });
      previous = location.dispersion ?? previous;
      if (location.refusal) refused.push({ ...location.refusal, slit: spectrum.slit });
      return location.solution ? { ...spectrum, ...location, solution: location.solution } : [];
    });
    if (found.length === 0) throw refusal();

    const solved = found.flatMap(({ arc, solution }) => (arc ? { arc, solution } : []));
    const [{ flux, solution, offset }] = found;
    const lines = solution.lines.filter(({ used }) => used).length;
    const quality = { ...(arcs ? qualityOf(solved) : { lines, rmsPixels: solution.rmsPixels }), offset };
    const judgement = judge([
      ...context.warnings,
      ...(arcs ? directionWarnings(arcs.raws[0], solved) : []),
      ...found.flatMap((each) => each.solution.warnings),
    ]);
    const parts = refused.map((part) => ({ ...part, frame }));
    const facts = (tag: string) => ({ name: `${tag.toLowerCase()}.fits`, tag, ...judgement, quality });
    const inAir = () => ({ header: new Header().set('AIRORVAC', 'air') });
    await context.write(
      arcs
        ? fitsProduct(context, facts('WAVE_SOLUTION'), solutionHdus(solved, markAsSaved(arcs.header, quality, parts)))
        : fitsProduct(context, facts('CALIBRATED_ARC'), [inAir(), calibratedArcTable(flux, solution)]),
    );
    const table = locatedTable(found.flatMap(({ slit, located }) => located.map((line) => ({ ...line, slit }))));
    await context.write(fitsProduct(context, facts('LOCATED_LINES'), [inAir(), table]));
    return { ...judgement, quality, refused: parts };
  },
});
