import { createRandom, type Random } from '../numeric/random.js';
import type { Hit } from './cosmic-rays.js';
import type { DetectorOptions } from './options.js';

const BAD_COLUMN_RESPONSE = 0.03;
type Amplifier = DetectorOptions['amplifiers'][number];

/** What one amplifier delivers: prescan, `columns` of data and overscan in each row. */
export interface Readout extends Amplifier {
  width: number;
  height: number;
  data: Uint16Array | Float32Array;
  /** Where its data lie in the raw orientation of the whole detector. */
  firstColumn: number;
  columns: number;
}

/** A CCD with its fixed faults. It turns light in the ideal frame into raw pixels. */
export class Detector {
  readonly response: Float64Array;
  /** Electrons per second. */
  readonly darkRate: Float64Array;
  private readonly biasPattern: Float64Array;
  private readonly rawWidth: number;
  private readonly rawHeight: number;

  constructor(
    readonly options: DetectorOptions,
    seed: number,
  ) {
    const { length, height, transposed, amplifiers } = options;
    [this.rawWidth, this.rawHeight] = transposed ? [height, length] : [length, height];
    if (!Number.isInteger(this.rawWidth / amplifiers.length)) {
      throw new RangeError(`${amplifiers.length} amplifiers cannot share ${this.rawWidth} raw columns evenly.`);
    }
    this.response = pixelResponse(options, createRandom(seed, 'response'));
    this.darkRate = darkRate(options, createRandom(seed, 'dark'));
    this.biasPattern = biasPattern(options, createRandom(seed, 'bias'));
  }

  /** The raw column and row of a pixel of the ideal frame, leaving out the prescan. */
  private rawPlace(x: number, y: number): [number, number] {
    const along = this.options.mirrored ? this.options.length - 1 - x : x;
    return this.options.transposed ? [y, along] : [along, y];
  }

  amplifierAt(x: number, y: number): Amplifier {
    const { amplifiers } = this.options;
    return amplifiers[Math.floor((this.rawPlace(x, y)[0] * amplifiers.length) / this.rawWidth)];
  }

  /** The raw position across the dispersion of a `y` of the ideal frame. */
  rawPosition(y: number): number {
    return this.options.transposed ? y + this.options.prescan : y;
  }

  /** Noise is drawn in the ideal frame, so that a mirrored or transposed night holds the very same photons. */
  expose(light: Float64Array | undefined, seconds: number, hits: Hit[], random: Random): Readout[] {
    const { length, height } = this.options;
    const charge = new Float64Array(length * height);
    for (const { x, y, electrons } of hits) charge[y * length + x] += electrons;
    const signal = new Float64Array(length * height);
    for (let y = 0, i = 0; y < height; y++) {
      for (let x = 0; x < length; x++, i++) {
        const expected = (light ? light[i] * this.response[i] : 0) + seconds * this.darkRate[i];
        const { gain, readNoise } = this.amplifierAt(x, y);
        const electrons = charge[i] + random.poisson(expected) + readNoise * random.normal();
        const [column, row] = this.rawPlace(x, y);
        signal[row * this.rawWidth + column] = electrons / gain + this.biasPattern[i];
      }
    }
    return this.options.amplifiers.map((_, index) => this.read(signal, index, random));
  }

  private read(signal: Float64Array, index: number, random: Random): Readout {
    const { amplifiers, prescan, overscan, biasDrift, saturation, pixelType } = this.options;
    const amplifier = amplifiers[index];
    const columns = this.rawWidth / amplifiers.length;
    const firstColumn = index * columns;
    const [width, height] = [prescan + columns + overscan, this.rawHeight];
    const whole = pixelType === 'uint16';
    const data = whole ? new Uint16Array(width * height) : new Float32Array(width * height);
    const [offset, slope] = [random.normal(0, biasDrift), random.normal(0, biasDrift)];
    for (let row = 0; row < height; row++) {
      const level = amplifier.biasLevel + offset + slope * (row / height - 0.5);
      for (let column = -prescan; column < columns + overscan; column++) {
        const above =
          column >= 0 && column < columns
            ? signal[row * this.rawWidth + firstColumn + column]
            : random.normal(0, amplifier.readNoise / amplifier.gain);
        const value = Math.min(saturation, level + above);
        data[row * width + prescan + column] = whole ? Math.min(65535, Math.max(0, Math.round(value))) : value;
      }
    }
    return { ...amplifier, width, height, data, firstColumn, columns };
  }
}

function pixelResponse({ length, height, pixelResponse, badColumns }: DetectorOptions, random: Random): Float64Array {
  const response = new Float64Array(length * height).map(() => random.normal(1, pixelResponse));
  for (const x of badColumns) for (let y = 0; y < height; y++) response[y * length + x] = BAD_COLUMN_RESPONSE;
  return response;
}

function darkRate({ length, height, darkCurrent, hotPixels }: DetectorOptions, random: Random): Float64Array {
  const rate = new Float64Array(length * height).fill(darkCurrent);
  for (let i = 0; i < hotPixels; i++) rate[random.integer(rate.length)] += 0.2 * 50 ** random.uniform();
  return rate;
}

/** What the overscan cannot show: an offset for each column, and a glow in one corner. */
function biasPattern({ length, height, biasStructure }: DetectorOptions, random: Random): Float64Array {
  const stripes = Float64Array.from({ length }, () => random.normal(0, 0.5));
  return new Float64Array(length * height).map((_, i) => {
    const x = i % length;
    return biasStructure * (stripes[x] + 3 * Math.exp((-5 * x) / length - (3 * i) / (length * height)));
  });
}
