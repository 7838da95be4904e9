import type { Image } from '../../numeric/image.js';
import { evaluatePolynomial, solvePolynomial } from '../../numeric/polynomial.js';
import type { Frame } from '../detector/frame.js';
import { isBad } from '../detector/mask.js';
import { Refusal } from '../verdict.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';

/** Which light to add up: `radius` pixels to each side of a wavelength, through a slit of `area` mm2. */
export interface FluxWindow {
  wavelength: number;
  radius: number;
  area: number;
}

/** Adu for each mm2 of the slit. */
export interface SlitFlux {
  flux: number;
  error: number;
}

/** The sum of the finite pixels whose wavelength is in `band`, within `rows`. Both ranges leave out their upper end. */
export function integrateSignal(
  image: Image,
  wavelengths: Image,
  { band, rows = [0, image.height] }: { band: [number, number]; rows?: [number, number] },
): number {
  const { width, height, data } = image;
  if (wavelengths.width !== width || wavelengths.height !== height)
    throw new RangeError('The image and its wavelength map differ in size.');
  if (!(rows.every(Number.isInteger) && rows[0] >= 0 && rows[1] <= height))
    throw new RangeError(`Rows ${rows.join(' to ')} are not within the image’s ${height}.`);
  let total = 0;
  for (let i = rows[0] * width; i < rows[1] * width; i++)
    if (wavelengths.data[i] >= band[0] && wavelengths.data[i] < band[1] && Number.isFinite(data[i])) total += data[i];
  return total;
}

/** Adds up the rows that `span` gives for each column. A missing pixel would bias the sum, and so is refused. */
function sumWindow(
  { width, height }: Image,
  centre: number,
  { wavelength, radius, area }: FluxWindow,
  span: (x: number) => [number, number],
  pixel: (index: number) => { value: number; variance: number },
): SlitFlux {
  if (!(area > 0 && Number.isInteger(radius) && radius >= 0))
    throw new RangeError(`A window needs a whole radius and an area above zero, not ${radius} and ${area}.`);
  const refusal = (problem: string) =>
    new Refusal('no-slit-flux', `The slit ${problem} about ${wavelength} Angstrom. Choose another wavelength or slit.`);
  if (!(centre - radius >= 0 && centre + radius < width)) throw refusal('is off the image');
  let [flux, variance] = [0, 0];
  for (let x = centre - radius; x <= centre + radius; x++) {
    const [first, last] = span(x);
    if (first < 0 || last >= height) throw refusal('is off the image');
    for (let y = first; y <= last; y++) {
      const each = pixel(y * width + x);
      flux += each.value;
      variance += each.variance;
    }
  }
  if (!Number.isFinite(flux)) throw refusal('has saturated or bad pixels');
  return { flux: flux / area, error: Math.sqrt(variance) / area };
}

/** The light through a slit, on the detector. `margin` pixels beyond each edge catch what the optics blur. */
export function fluxThroughSlit(
  frame: Frame,
  { slit, dispersion, valid }: SlitSolution,
  window: FluxWindow & { margin?: number },
): SlitFlux {
  const { data, floor, mask, gain } = frame;
  const { wavelength, margin = 2 } = window;
  return sumWindow(
    frame,
    Math.round(solvePolynomial(dispersion, wavelength, ...valid)),
    window,
    (x) => [
      Math.ceil(evaluatePolynomial(slit.lower, x) - margin),
      Math.floor(evaluatePolynomial(slit.upper, x) + margin),
    ],
    (i) => ({ value: isBad(mask[i]) ? NaN : data[i], variance: floor[i] + Math.max(0, data[i]) / gain }),
  );
}

/** The same on a rectified image, whose first column is centred on `start`. `rows` leaves out its upper end. */
export function fluxThroughRectifiedSlit(
  image: Image,
  { start, step, rows, gain }: { start: number; step: number; rows: [number, number]; gain: number },
  window: FluxWindow,
): SlitFlux {
  return sumWindow(
    image,
    Math.round((window.wavelength - start) / step),
    window,
    () => [rows[0], rows[1] - 1],
    (i) => ({ value: image.data[i], variance: Math.max(0, image.data[i]) / gain }),
  );
}
