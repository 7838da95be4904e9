import type { Polynomial } from '../../../numeric/polynomial.js';
import type { Slit } from '../../slits/slit.js';

/** One trace, in the 0-based pixels of an image with the dispersion along x. */
export interface TracedOrder {
  /** Rises with y, and skips an order that is missing. */
  index: number;
  /** 1, or which of an order's fibres or decker openings this is, from the lowest. */
  trace?: number;
  centre: Polynomial;
  /** Where the light falls to half. A fibre's or a star's wings reach beyond. */
  lower: Polynomial;
  upper: Polynomial;
  /** The centre is on the frame in columns `start` to `end - 1`. */
  start: number;
  end: number;
  /** The first and last column with light enough to measure. Beyond them the curve follows the other orders. */
  measured?: [number, number];
  /** The typical distance in pixels of a measured centre from the curve. */
  scatter?: number;
}

export function orderSlit({ index, lower, upper, start, end }: TracedOrder): Slit {
  return { id: index, lower, upper, start, end };
}
