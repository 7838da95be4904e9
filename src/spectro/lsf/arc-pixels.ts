// The arc pixel table: the detector's own pixels around each line, with the checks of a single line.
import { groupBy } from '../../numeric/group-by.js';
import { fitCurve, type CurveModel } from '../../numeric/fit-curve.js';
import { FWHM_PER_SIGMA } from '../../numeric/gaussian.js';
import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { argMax, mean, median, quantile } from '../../numeric/statistics.js';
import { evaluateSurface } from '../../numeric/surface.js';
import type { Frame } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { slitCentreAt, slitCoordinate, slitLengthAt, type Slit } from '../slits/slit.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';

/** A slit, an order or an IFU slice, with the wavelength of any point of the turned detector. */
export interface MappedSlit {
  slit: Slit;
  wavelengthAt(x: number, y: number): number;
}

export interface ArcPixel {
  x: number;
  y: number;
  /** Its wavelength less the line's, in Angstrom. */
  offset: number;
  data: number;
  variance: number;
  /** The line's flux in this pixel's row, in adu times Angstrom, so that the slit need not be lit evenly. */
  flux: number;
}

export type LsfLineStatus = 'used' | 'faint' | 'saturated' | 'blended' | 'bad-width' | 'misplaced' | 'bad-pixels';

/** One line in one exposure. Lengths are in Angstrom. */
export interface ArcLinePixels {
  wavelength: number;
  status: LsfLineStatus;
  /** Empty if the line failed its own checks. */
  pixels: ArcPixel[];
  pixelWidth: number;
  /** That of a typical row. */
  flux: number;
  background: number;
  /** Of the Gaussian; the centre counts from `wavelength`. */
  centre: number;
  fwhm: number;
  /** How far the line lies from where its neighbours would have it: an error of the solution or the catalog. */
  shift: number;
}

export interface ArcPixelOptions {
  /** Angstrom on each side of a line. */
  window: number;
  /** The most rows to take, about the centre of the slit. */
  rows?: number;
}

/** The mean of a line's pixels in one narrow bin, per Angstrom of a line of unit flux. */
export interface ProfileSample {
  wavelength: number;
  offset: number;
  value: number;
  variance: number;
}

const LEAST_ROW_SNR = 8;
/** A neighbour is a blend if it lifts the profile by this share of the peak. */
const BLEND_LEVEL = 0.01;
/** Flat-field and catalog errors keep even the brightest line from being known better than this share of its peak. */
const PROFILE_FLOOR = 0.002;

export function mappedSlitOf({ slit, tilt, dispersion }: SlitSolution): MappedSlit {
  const wavelengthAt = (x: number, y: number): number =>
    evaluatePolynomial(dispersion, x - evaluateSurface(tilt, x, slitCoordinate(slit, x, y)));
  return { slit, wavelengthAt };
}

/** The x at which a wavelength crosses the centre of the slit; NaN if it does not. */
function columnOf(mapped: MappedSlit, wavelength: number): number {
  const excess = (x: number): number => mapped.wavelengthAt(x, slitCentreAt(mapped.slit, x)) - wavelength;
  let [low, high] = [mapped.slit.start, mapped.slit.end - 1];
  const sign = Math.sign(excess(low));
  if (!(sign * excess(high) < 0)) return NaN;
  while (high - low > 0.5) {
    const middle = (low + high) / 2;
    if (sign * excess(middle) > 0) low = middle;
    else high = middle;
  }
  return low;
}

function groupByOffset(pixels: readonly ArcPixel[], bin: number): ArcPixel[][] {
  return groupBy(pixels, ({ offset }) => Math.round(offset / bin))
    .sort(([a], [b]) => a - b)
    .map(([, group]) => group);
}

/** A line's normalised profile, in bins of `binPixels` pixels. */
export function profileSamples(line: ArcLinePixels, binPixels = 0.125): ProfileSample[] {
  const floor = (PROFILE_FLOOR / line.fwhm) ** 2;
  return groupByOffset(line.pixels, binPixels * line.pixelWidth).map((group) => {
    let [flux, offset, light, variance] = [0, 0, 0, 0];
    for (const pixel of group) {
      flux += pixel.flux;
      offset += pixel.flux * pixel.offset;
      light += pixel.data - line.background;
      variance += pixel.variance;
    }
    const { wavelength, shift } = line;
    return { wavelength, offset: offset / flux - shift, value: light / flux, variance: variance / flux ** 2 + floor };
  });
}

const gaussian = ([height, centre, sigma]: Float64Array, at: number): number =>
  height * Math.exp(-0.5 * ((at - centre) / sigma) ** 2);

function fitGaussian(offsets: number[], values: number[]): Float64Array {
  const peak = argMax(values);
  const model: CurveModel = (parameters, i, gradient) => {
    const value = gaussian(parameters, offsets[i]);
    const z = (offsets[i] - parameters[1]) / parameters[2];
    gradient?.set([value / parameters[0], (value * z) / parameters[2], (value * z * z) / parameters[2]]);
    return parameters[2] > 0 ? value : NaN;
  };
  const start = [values[peak], offsets[peak], 1 / (values[peak] * Math.sqrt(2 * Math.PI))];
  return fitCurve(model, start, values, new Float64Array(values.length).fill(1), 20).parameters;
}

/** Whether the profile rises again on its way down from the peak. */
function hasNeighbour(line: ArcLinePixels): boolean {
  const samples = profileSamples(line, 0.5);
  const peak = argMax(samples.map(({ value }) => value));
  return [samples.slice(peak), samples.slice(0, peak + 1).reverse()].some((side) => {
    let lowest = side[0];
    return side.some((sample) => {
      if (sample.value < lowest.value) lowest = sample;
      const allowed = BLEND_LEVEL * side[0].value + 3 * Math.sqrt(sample.variance + lowest.variance);
      return lowest.value < 0.8 * side[0].value && sample.value - lowest.value > allowed;
    });
  });
}

const unmeasured = (wavelength: number, pixelWidth: number, status: LsfLineStatus): ArcLinePixels => {
  return { wavelength, status, pixels: [], pixelWidth, flux: NaN, background: NaN, centre: NaN, fwhm: NaN, shift: 0 };
};

/** Judges a line by a Gaussian fit to its detector rows, sets each pixel's `flux`, and drops rows with a cosmic ray. */
export function checkArcLine(
  rows: ArcPixel[][],
  wavelength: number,
  pixelWidth: number,
  window: number,
): ArcLinePixels {
  const failed = (status: LsfLineStatus): ArcLinePixels => unmeasured(wavelength, pixelWidth, status);
  const edge = Math.min(0.8 * window, window - pixelWidth);
  const feet: number[][] = [[], []];
  for (const row of rows)
    for (const { offset, data } of row) if (Math.abs(offset) > edge) feet[+(offset > 0)].push(data);
  const background = Math.min(...feet.map((foot) => median(foot)));
  for (const row of rows) {
    const step = Math.abs(row[row.length - 1].offset - row[0].offset) / (row.length - 1);
    const flux = step * row.reduce((total, { data }) => total + data - background, 0);
    for (const pixel of row) pixel.flux = flux;
  }
  const flux = quantile(
    rows.map(([first]) => first.flux),
    0.75,
  );
  const noiseOf = (row: ArcPixel[]) => pixelWidth * Math.sqrt(row.reduce((total, { variance }) => total + variance, 0));
  if (!(flux > LEAST_ROW_SNR * median(rows.map(noiseOf)))) return failed('faint');
  const lit = rows.filter(([first]) => first.flux > 0.3 * flux);

  const valueOf = (pixel: ArcPixel): number => (pixel.data - background) / pixel.flux;
  const groups = groupByOffset(lit.flat(), pixelWidth / 4);
  const fit = fitGaussian(
    groups.map((group) => mean(group.map(({ offset }) => offset))),
    groups.map((group) => median(group.map(valueOf))),
  );
  const [height, centre, fwhm] = [fit[0], fit[1], FWHM_PER_SIGMA * fit[2]];
  if (!(Math.abs(centre) < 0.6 * Math.max(fwhm, pixelWidth))) return failed('misplaced');
  if (!(fwhm > 0.7 * pixelWidth && fwhm < 0.8 * window)) return failed('bad-width');

  // A pixel is judged against the others at its offset, since the true profile need not be Gaussian.
  const struck = new Set<number>();
  for (const group of groups) {
    const residuals = group.map((pixel) => valueOf(pixel) - gaussian(fit, pixel.offset));
    const [usual, slack] = group.length < 3 ? [0, 0.25] : [median(residuals), 0.03];
    group.forEach(({ y, variance, flux: own }, k) => {
      if (Math.abs(residuals[k] - usual) > (5 * Math.sqrt(variance)) / own + slack * height) struck.add(y);
    });
  }
  if (struck.size > lit.length / 2) return failed('bad-pixels');
  const pixels = lit.filter(([{ y }]) => !struck.has(y)).flat();
  const line: ArcLinePixels = { ...failed('used'), pixels, flux, background, centre, fwhm };
  return hasNeighbour(line) ? failed('blended') : line;
}

/** The checked pixels of one line; undefined if its window is not on the slit. */
export function selectArcLine(
  frame: Frame,
  mapped: MappedSlit,
  wavelength: number,
  { window, rows: mostRows = 100 }: ArcPixelOptions,
): ArcLinePixels | undefined {
  const { slit } = mapped;
  let column = columnOf(mapped, wavelength);
  if (Number.isNaN(column)) return undefined;
  const centre = slitCentreAt(slit, column);
  const slope = mapped.wavelengthAt(column + 0.5, centre) - mapped.wavelengthAt(column - 0.5, centre);
  const pixelWidth = Math.abs(slope);
  const reach = window / pixelWidth;
  const half = Math.min(mostRows / 2, Math.max(1, slitLengthAt(slit, column) / 2 - 1.5));
  const rows: ArcPixel[][] = [];
  let [seen, saturated] = [0, 0];
  for (let y = Math.max(0, Math.ceil(centre - half)); y < Math.min(frame.height, centre + half); y++) {
    for (let pass = seen === 0 ? 0 : 2; pass < 3; pass++)
      column -= (mapped.wavelengthAt(column, y) - wavelength) / slope;
    const [first, last] = [Math.ceil(column - reach), Math.floor(column + reach)];
    if (!(first >= Math.max(0, slit.start) && last < Math.min(frame.width, slit.end) && last > first + 2)) continue;
    // Across one window a parabola gives the wavelengths.
    const [before, at, after] = [-reach, 0, reach].map((step) => mapped.wavelengthAt(column + step, y) - wavelength);
    const row: ArcPixel[] = [];
    let flags = 0;
    for (let x = first, i = y * frame.width + first; x <= last; x++, i++) {
      const t = (x - column) / reach;
      const offset = at + (t * (after - before + t * (after + before - 2 * at))) / 2;
      const data = frame.data[i];
      flags |= frame.mask[i] | (Number.isFinite(data) ? 0 : Flag.badPixel);
      row.push({ x, y, offset, data, variance: frame.floor[i] + Math.max(0, data) / frame.gain, flux: NaN });
    }
    seen++;
    if (flags & (Flag.saturated | Flag.nonlinear)) saturated++;
    if (flags === 0) rows.push(row);
  }
  if (seen === 0) return undefined;
  // The rows that escape saturation are those whose peak falls between pixels, so they would not be a fair sample.
  if (saturated > 0.1 * seen) return unmeasured(wavelength, pixelWidth, 'saturated');
  if (rows.length < 0.3 * seen) return unmeasured(wavelength, pixelWidth, 'bad-pixels');
  return checkArcLine(rows, wavelength, pixelWidth, window);
}

/** Every listed line of one slit in each exposure, in rising wavelength. */
export function arcPixelTable(
  frames: readonly Frame[],
  mapped: MappedSlit,
  wavelengths: readonly number[],
  options: ArcPixelOptions,
): ArcLinePixels[] {
  return wavelengths
    .toSorted((a, b) => a - b)
    .flatMap((wavelength) => frames.flatMap((frame) => selectArcLine(frame, mapped, wavelength, options) ?? []));
}
