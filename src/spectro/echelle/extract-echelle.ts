import { evaluatePolynomial, polynomialOf } from '../../numeric/polynomial.js';
import { argMax, median, sum } from '../../numeric/statistics.js';
import type { Frame } from '../detector/frame.js';
import { countFlagged, Flag, isBad } from '../detector/mask.js';
import { withWavelengths } from '../extract/calibrate-spectrum.js';
import { extractFrame, forEachSlit, type RefusedSlit } from '../extract/extract-frame.js';
import type { Spectrum } from '../extract/spectrum.js';
import type { Cutout } from '../slits/cutout.js';
import { gather } from '../slits/slit-grid.js';
import { detectorY, middleColumn, type Slit, slitCentreAt, slitLength } from '../slits/slit.js';
import { type Reason, Refusal } from '../verdict.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import type { EchelleFlat } from './echelle-flat.js';
import { extractOrder, type OrderOptions } from './extract-order.js';
import { cutOrder, type OrderStrip, orderStrips, subtractScatteredLight } from './order-strip.js';

export interface ExtractedOrder {
  /** Its slit's id is the order's number. */
  solution: SlitSolution;
  spectrum: Spectrum;
  /** For each row, the adu that the flat's lamp gave. The flux over it is free of the blaze. */
  blaze: Float64Array;
  /** The source's y at mid-order. */
  position: number;
  cosmicPixels: number;
  warnings: Reason[];
}

export interface EchelleExtraction {
  orders: ExtractedOrder[];
  refused: RefusedSlit[];
  skySubtracted: boolean;
}

export interface EchelleExtractionOptions extends Pick<OrderOptions, 'method' | 'cosmics'> {
  /** False takes all the light in a slit for the source's. */
  sky?: boolean;
  progress?(fraction: number): void;
}

/** A source wider than this share of the slit leaves no sky. */
const WIDEST_SOURCE = 0.36;
/** Of an order's blaze peak: beyond the first column this faint, the flat cannot be divided by. */
const FAINTEST_BLAZE = 0.02;
/** Pixels by which the orders of the arc's flat may lie off those of the exposure's. */
const SAME_ORDER = 2;
/** Light between the orders, as a share of that on them, from which neighbours are taken to mix. */
const CROWDED = 0.2;
/** Of the brightest order's blaze peak: a flat this faint is mostly the scattered light of the others. */
const FAINT_FLAT = 0.003;
/** A share of an order's rows. */
const MANY_SATURATED = 0.002;
const PROFILE_STEP = 0.5;
const NO_SHIFT = polynomialOf([0]);

const DOUBTS = {
  saturated: { code: 'saturated', message: 'Some rows are saturated and masked. Take shorter exposures.' },
  crowded: {
    code: 'order-crowded',
    message: `The light between the orders is over ${100 * CROWDED}% of that on them, so the depths of lines are not reliable there.`,
  },
  faintFlat: {
    code: 'flat-faint',
    message:
      'The flat has too little light to give a reliable blaze. Use a lamp that is brighter at these wavelengths.',
  },
} satisfies Record<string, Reason>;

/** Where along the slit the source lies and how wide it is, from all orders together. */
function findSource(cuts: readonly Cutout[], length: number): { place: number; fwhm: number } {
  const bins = Array.from({ length: Math.max(1, Math.floor((length - 2) / PROFILE_STEP)) }, (): number[] => []);
  const origin = (-bins.length * PROFILE_STEP) / 2;
  for (const { s, data, mask, columns, rows } of cuts) {
    for (let column = columns >> 2; column < 0.75 * columns; column += 2)
      for (let i = column * rows; i < (column + 1) * rows; i++)
        if (!isBad(mask[i])) bins[Math.floor((s[i] - origin) / PROFILE_STEP)]?.push(data[i]);
  }
  const levels = bins.map((values) => median(values));
  const peak = argMax(levels);
  const lowest = Math.min(...levels.filter(Number.isFinite));
  const core = [...levels.keys()].filter((k) => levels[k] > (levels[peak] + lowest) / 2);
  const fills = levels[peak] < 1.1 * lowest;
  return {
    place: origin + (sum(core) / core.length + 0.5) * PROFILE_STEP,
    fwhm: fills ? length : core.length * PROFILE_STEP,
  };
}

function flagFaintEnds(quality: Uint16Array, blaze: Float64Array): void {
  const peak = argMax(blaze);
  for (const step of [-1, 1]) {
    let faint = false;
    for (let i = peak; i >= 0 && i < blaze.length; i += step) {
      faint ||= !(blaze[i] > FAINTEST_BLAZE * blaze[peak]);
      if (faint) quality[i] |= Flag.lowResponse;
    }
  }
}

/** Where part of an order falls off the detector, neither its flux nor its blaze is whole. */
function flagOffDetector(quality: Uint16Array, slit: Slit, height: number, falls: boolean): void {
  const wings = 0.6 * Math.min(6, slitLength(slit));
  for (let x = slit.start; x < slit.end; x++) {
    const isWhole =
      evaluatePolynomial(slit.lower, x) > wings - 0.5 && evaluatePolynomial(slit.upper, x) < height - 0.5 - wings;
    if (!isWhole) quality[falls ? slit.end - 1 - x : x - slit.start] |= Flag.outsideSlit;
  }
}

/** Whether the light between the orders rivals an order's own, along the middle half of its centre. */
function isCrowded({ slit, grid }: OrderStrip, frame: Frame, scattered: Float32Array): boolean {
  const centre = Array.from({ length: grid.columns >> 1 }, (_, k) => slit.start + (grid.columns >> 2) + k).map(
    (x) => Math.round(slitCentreAt(slit, x)) * frame.width + x,
  );
  const [own, between, floor] = [frame.data, scattered, frame.floor].map((image) =>
    median(centre.map((i) => image[i])),
  );
  return between > CROWDED * own && between > Math.sqrt(floor);
}

/**
 * The spectrum of one source in every solved order. A star that leaves part of a slit free goes through the long-slit
 * engine, which fits the sky along the tilted lines. It takes the scattered light out of `frame`.
 */
export function extractEchelle(
  frame: Frame,
  flat: EchelleFlat,
  solutions: readonly SlitSolution[],
  options: EchelleExtractionOptions = {},
): EchelleExtraction {
  const { method, cosmics, sky = true } = options;
  const strips = orderStrips(flat.slits);
  const scattered = subtractScatteredLight(frame, strips);
  const cuts = strips.map((strip) => cutOrder(frame, strip, flat));
  const length = median(flat.slits.map(slitLength));
  const source = flat.feed === 'slit' ? findSource(cuts, length) : undefined;
  const skySubtracted = sky && source !== undefined && source.fwhm <= WIDEST_SOURCE * length;
  const peaks = flat.blazes.map((blaze) => blaze[argMax(blaze)]);
  const place = source?.place || 0;

  function filling(k: number, solution: SlitSolution) {
    const [{ grid, reach }, cut] = [strips[k], cuts[k]];
    const fallback = gather(grid, flat.profile, flat.width, new Float32Array(cut.data.length));
    const { flux, error, quality } = extractOrder(cut, { reach, fallback, method, cosmics });
    const [none, centre] = [0, place].map((fill) => new Float64Array(cut.columns).fill(fill));
    const spectrum = withWavelengths({ flux, error, quality, sky: none }, centre, solution, NO_SHIFT);
    return { spectrum, cosmicPixels: countFlagged(cut.mask, Flag.cosmicRay) };
  }

  function besideSky(solution: SlitSolution, position: number) {
    const shared = { flat, method, cosmics, margin: 1.5, skyDegree: 0, lineSources: false, flexureDegree: null };
    const { slits, refused } = extractFrame(frame, [solution], { ...shared, positions: [position] });
    const object = slits.at(0)?.objects.at(0);
    if (!object) throw new Refusal(refused[0]?.code ?? 'no-object', refused[0]?.message ?? 'It shows no source.');
    return { spectrum: object.spectrum, cosmicPixels: countFlagged(slits[0].survey.scene.cut.mask, Flag.cosmicRay) };
  }

  const refused: RefusedSlit[] = [];
  const orders = forEachSlit(
    solutions,
    ({ slit }) => slit,
    refused,
    (solved): ExtractedOrder => {
      options.progress?.(solutions.indexOf(solved) / solutions.length);
      const { id } = solved.slit;
      const x = middleColumn(solved.slit);
      const k = flat.slits.findIndex(
        (own) => Math.abs(slitCentreAt(own, x) - slitCentreAt(solved.slit, x)) < SAME_ORDER,
      );
      if (k < 0) throw new Refusal('order-not-in-flat', `The flat does not show order ${id}. Use the arc’s own flat.`);
      const solution = { ...solved, slit: { ...flat.slits[k], id } };
      const position = detectorY(solution.slit, middleColumn(solution.slit), place);
      const { spectrum, cosmicPixels } = skySubtracted ? besideSky(solution, position) : filling(k, solution);
      const falls = dispersionFalls(solution);
      const blaze = falls ? flat.blazes[k].toReversed() : flat.blazes[k];
      flagFaintEnds(spectrum.quality, blaze);
      flagOffDetector(spectrum.quality, solution.slit, frame.height, falls);
      if (spectrum.quality.every(isBad)) {
        throw new Refusal(
          'order-masked',
          `Every row of order ${id} is masked, as where it runs along the detector’s edge.`,
        );
      }
      const saturated = countFlagged(spectrum.quality, Flag.saturated | Flag.nonlinear);
      const warnings = [
        ...(saturated > MANY_SATURATED * blaze.length ? [DOUBTS.saturated] : []),
        ...(isCrowded(strips[k], frame, scattered) ? [DOUBTS.crowded] : []),
        ...(peaks[k] < FAINT_FLAT * Math.max(...peaks) ? [DOUBTS.faintFlat] : []),
      ];
      return { solution, spectrum, blaze, position, cosmicPixels, warnings };
    },
  );
  return { orders, refused, skySubtracted };
}

function dispersionFalls({ dispersion, valid }: SlitSolution): boolean {
  return evaluatePolynomial(dispersion, valid[1]) < evaluatePolynomial(dispersion, valid[0]);
}
