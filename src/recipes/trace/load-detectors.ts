import type { Hdu, Header, ImageHdu } from '../../formats/index.js';
import { createImage, type Image } from '../../numeric/image.js';
import type { Orientation } from '../../spectro/detector/orientation.js';
import { Refusal } from '../../spectro/verdict.js';
import type { RecipeInput } from '../recipe.js';
import { calibrateRaw, loadDetectorMasters, type DetectorMasters } from '../steps/detector-calibration.js';
import { withFits, type StepContext } from '../steps/inputs.js';
import { loadRawFrame } from '../steps/raw-frame.js';

/** One image to trace, in the pixels of the file that it came from. */
export interface DetectorImage {
  image: Image;
  /** Its HDU, or none if several were joined. */
  hdu?: number;
  name?: string;
  primary: Header;
  header: Header;
}

/** The names of extensions that describe another's pixels. */
const AUXILIARY = /(ERR(OR|S)?|VAR(IANCE)?|STAT|SIGMA|UNCERT|MASK|BPM|DQ|QUAL(ITY)?|FLAGS|WEIGHTS?|WHT)\d*$/i;

function detectorsOf(hdus: readonly Hdu[]): DetectorImage[] {
  const images = hdus.filter(
    (hdu): hdu is ImageHdu =>
      hdu.type === 'image' && hdu.shape[0] > 1 && hdu.shape[1] > 1 && !AUXILIARY.test(hdu.name ?? ''),
  );
  if (images.length === 0) throw new Refusal('no-image', 'It holds no 2-D image to trace.');
  return images.map((hdu) => {
    if (hdu.shape.slice(2).some((length) => length > 1)) {
      throw new Refusal('not-an-image', `It is a cube of ${hdu.shape.join(' x ')} pixels. Give one plane of it.`);
    }
    return { image: hdu.readImage(), hdu: hdu.index, name: hdu.name, primary: hdus[0].header, header: hdu.header };
  });
}

/** Puts a trimmed and turned frame back where its pixels were. The trimmed margins become NaN. */
function unturned({ width, height, data }: Image, { transposed, mirrored, trimX, trimY }: Orientation): Image {
  const [x0, y0] = [Math.max(0, trimX), Math.max(0, trimY)];
  const raw = createImage(x0 + (transposed ? height : width), y0 + (transposed ? width : height), NaN);
  const [along, across] = transposed ? [raw.width, 1] : [1, raw.width];
  for (let y = 0; y < height; y++) {
    const first = y0 * raw.width + x0 + y * across;
    for (let x = 0; x < width; x++) raw.data[first + (mirrored ? width - 1 - x : x) * along] = data[y * width + x];
  }
  return raw;
}

async function calibrated(
  input: RecipeInput,
  context: StepContext,
  masters: DetectorMasters,
): Promise<DetectorImage[]> {
  const raw = await loadRawFrame(input, context);
  const image = unturned(calibrateRaw(raw, masters), raw.assembled.orientation);
  const [{ hdu }, ...others] = raw.layout.amplifiers;
  const inPlace = others.every(
    (other) =>
      other.hdu === hdu &&
      other.data.x0 - other.place.x === raw.assembled.orientation.trimX &&
      other.data.y0 - other.place.y === raw.assembled.orientation.trimY,
  );
  return [{ image, hdu: inPlace ? hdu : undefined, primary: raw.header, header: raw.header }];
}

const sizesOf = (detectors: readonly DetectorImage[]): string =>
  detectors.map(({ image }) => `${image.width} x ${image.height}`).join(' and ');

/** The mean of the inputs for each detector, less the masters if there are any. Without them no header is needed. */
export async function loadDetectors(inputs: readonly RecipeInput[], context: StepContext): Promise<DetectorImage[]> {
  const masters = await loadDetectorMasters(context);
  const load = (input: RecipeInput): Promise<DetectorImage[]> =>
    (masters.bias ?? masters.dark) ? calibrated(input, context, masters) : withFits(input, context, detectorsOf);
  const detectors = await load(inputs[0]);
  for (const [k, input] of inputs.slice(1).entries()) {
    const others = await load(input);
    if (sizesOf(others) !== sizesOf(detectors)) {
      throw new Refusal(
        'frames-differ',
        `${input.name} has ${sizesOf(others)} pixels, but ${inputs[0].name} has ${sizesOf(detectors)}. Trace one setup at a time.`,
      );
    }
    detectors.forEach(({ image: { data } }, d) => {
      const added = others[d].image.data;
      for (let i = 0; i < data.length; i++) data[i] += (added[i] - data[i]) / (k + 2);
    });
  }
  return detectors;
}
