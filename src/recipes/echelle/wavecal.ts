import { Type } from 'typebox';
import { derivativeOf, evaluatePolynomial } from '../../numeric/polynomial.js';
import { median } from '../../numeric/statistics.js';
import { sumFrames } from '../../spectro/detector/stack.js';
import { measureOrderArcs } from '../../spectro/echelle/order-arcs.js';
import { type EchelleSolution, solveEchelle } from '../../spectro/echelle/wavelength/solve-echelle.js';
import { judge } from '../../spectro/verdict.js';
import type { SlitArc } from '../../spectro/wavelength/solve-slit.js';
import { ECHELLE_FLAT, readEchelleFlat } from '../products/echelle-flat-file.js';
import { checkFits, commonGeometry } from '../products/geometry-cards.js';
import { fitsProduct } from '../products/product-file.js';
import { solutionHdus, type SolvedArc } from '../products/solution-file.js';
import { defineRecipe, type QualityFigures } from '../recipe.js';
import { calibrateRaw, loadDetectorMasters } from '../steps/detector-calibration.js';
import { DETECTOR_INPUTS } from '../steps/detector-inputs.js';
import { inputsTagged, withFits } from '../steps/inputs.js';
import { loadRawFrames } from '../steps/raw-frame.js';
import { readLineList } from '../steps/read-line-list.js';
import { FLAT_INPUT } from './inputs.js';

/** The solver counts pixels from the detector's first column. */
function onDetector({ slit, flux, saturated }: SlitArc, width: number) {
  const order = { index: slit.id, flux: new Float64Array(width).fill(NaN), saturated: new Uint8Array(width) };
  order.flux.set(flux, slit.start);
  order.saturated.set(saturated, slit.start);
  return order;
}

/** A slit's solution counts them from the slit's first, and its id is the order's number. */
function bySlit(arcs: readonly SlitArc[], { orders, logOdds }: EchelleSolution): SolvedArc[] {
  return orders.flatMap(({ index, order, dispersion, valid, lines, rmsPixels, fwhmPixels }) =>
    arcs
      .filter(({ slit }) => slit.id === index)
      .map((arc): SolvedArc => {
        const { start } = arc.slit;
        const solution = {
          polynomial: { ...dispersion, centre: dispersion.centre - start },
          valid: [valid[0] - start, valid[1] - start] as [number, number],
          lines: lines.map((line) => ({ ...line, pixel: line.pixel - start })),
        };
        return {
          arc: { ...arc, slit: { ...arc.slit, id: order } },
          solution: { ...solution, rmsPixels, fwhmPixels, logOdds, lamps: [], saturatedLines: 0, warnings: [] },
        };
      }),
  );
}

function qualityOf({ orders, rmsPixels, fwhmPixels, logOdds }: EchelleSolution): QualityFigures {
  const ends = orders.flatMap(({ dispersion, valid }) => valid.map((x) => evaluatePolynomial(dispersion, x)));
  const powers = orders.map(({ dispersion, valid, fwhmPixels: fwhm }) => {
    const x = (valid[0] + valid[1]) / 2;
    return evaluatePolynomial(dispersion, x) / Math.abs(fwhm * evaluatePolynomial(derivativeOf(dispersion), x));
  });
  return {
    orders: orders.length,
    firstOrder: Math.min(...orders.map(({ order }) => order)),
    lastOrder: Math.max(...orders.map(({ order }) => order)),
    lines: orders.flatMap(({ lines }) => lines).filter(({ used }) => used).length,
    rmsPixels,
    fwhmPixels,
    resolvingPower: median(powers),
    shortest: Math.min(...ends),
    longest: Math.max(...ends),
    logOdds,
  };
}

export const echelleWavecal = defineRecipe({
  name: 'echelle_wavecal',
  version: 2,
  summary: 'Find the number and the wavelengths of every echelle order from a ThAr arc',
  description:
    'Extracts the arc along the flat’s orders, maps the tilt of a slit’s lines, and fits one solution in pixel and order number. The lines and the absolute order numbers are found from the grating equation, with no template. A solution that could be chance is refused.',
  keywords: ['echelle', 'calibration', 'arc', 'thorium', 'ThAr', 'wavelength', 'orders'],
  inputs: [
    { tag: 'ARC', description: 'Exposures of a ThAr lamp.', role: 'raw', required: true, multiple: true },
    FLAT_INPUT,
    {
      tag: 'LINE_LIST',
      description: 'A text or FITS table of wavelengths that replaces the built-in list. It must state air or vacuum.',
      role: 'calibration',
      required: false,
    },
    ...DETECTOR_INPUTS,
  ],
  parameters: Type.Object({
    resolving_power: Type.Optional(
      Type.Number({
        minimum: 1000,
        maximum: 500_000,
        description: 'A rough wavelength over the width of a line, at which the search starts.',
      }),
    ),
  }),
  products: [
    {
      tag: 'WAVE_SOLUTION',
      description: 'For each order its number, edges, tilt and dispersion; the identified lines; the arc’s spectrum.',
    },
  ],
  quality: {
    orders: 'Orders solved.',
    firstOrder: 'The lowest order number.',
    lastOrder: 'The highest order number.',
    lines: 'Lines in the fit.',
    rmsPixels: 'Scatter of the lines about the fit.',
    fwhmPixels: 'Width of an arc line.',
    resolvingPower: 'Wavelength over that width, in the median order.',
    shortest: 'Shortest trusted wavelength.',
    longest: 'Longest trusted wavelength.',
    logOdds: 'Logarithm of the odds of the identification against chance.',
  },
  example: 'slitworks run echelle_wavecal arc.sof --out masters',

  async run(context) {
    const masters = await loadDetectorMasters(context);
    const raws = await loadRawFrames(inputsTagged(context, 'ARC'), context);
    const header = commonGeometry(raws, { optical: true });
    const flat = await withFits(inputsTagged(context, ECHELLE_FLAT)[0], context, readEchelleFlat);
    checkFits(flat.header, raws[0]);
    const list = inputsTagged(context, 'LINE_LIST').at(0);
    const lines = list
      ? Object.values(readLineList(await list.read(), list.name)).flat()
      : context.references.echelleLines();
    const arcs = measureOrderArcs(sumFrames(raws.map((raw) => calibrateRaw(raw, masters))), flat);

    context.progress(0.5, 'Identifying arc lines');
    const orders = arcs.map((arc) => onDetector(arc, flat.width));
    const solution = solveEchelle(orders, lines, { resolvingPower: context.parameters.resolving_power });
    const quality = qualityOf(solution);
    const judgement = judge([...context.warnings, ...solution.warnings]);
    const facts = { name: 'wave_solution.fits', tag: 'WAVE_SOLUTION', ...judgement, quality };
    await context.write(fitsProduct(context, facts, solutionHdus(bySlit(arcs, solution), header)));
    return { ...judgement, quality, refused: [] };
  },
});
