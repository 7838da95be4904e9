import { median, quantile, quantileInPlace, robustSigma, runningMedian } from '../../numeric/index.js';
import type { Frame, Master } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { collapseRows, rowsBetween } from '../slits/collapse.js';
import { cutSlit, type Cutout } from '../slits/cutout.js';
import { slitGrid } from '../slits/slit-grid.js';
import { slitLength, type Slit } from '../slits/slit.js';
import type { SlitArc } from './solve-slit.js';
import { traceTilt } from './trace-tilt.js';

/** Objects are sought in this many stretches of the spectrum, since a trace can wander across the rows. */
const BLOCKS = 8;
const MOST_ROWS = 200;
/** An object matters when its continuum is this share of the height of the sky's lines. */
const DISTURBING = 0.1;

/** The rows of a stretch of columns that an object lights. */
function objectRows({ data, mask, rows }: Cutout, first: number, end: number): number[] {
  const scratch = new Float64Array(end - first);
  const [continuum, lines] = [0.5, 0.97].map((share) =>
    Float64Array.from({ length: rows }, (_, row) => {
      let count = 0;
      for (let i = first * rows + row; i < end * rows; i += rows)
        if ((mask[i] & Flag.outsideSlit) === 0 && !Number.isNaN(data[i])) scratch[count++] = data[i];
      return quantileInPlace(scratch, count, share);
    }),
  );
  const sky = runningMedian(continuum, Math.ceil(rows / 4));
  const excess = continuum.map((level, row) => level - sky[row]);
  const least = Math.max(5 * robustSigma(excess), DISTURBING * (median(lines) - quantile(continuum, 0.5)));
  return [...excess.keys()].filter((row) => excess[row] > least || excess[row - 1] > least || excess[row + 1] > least);
}

function maskObjects(cut: Cutout): void {
  const width = Math.ceil(cut.columns / BLOCKS);
  for (let first = 0; first < cut.columns; first += width) {
    const end = Math.min(cut.columns, first + width);
    for (const row of objectRows(cut, first, end))
      for (let column = first; column < end; column++) cut.mask[column * cut.rows + row] |= Flag.noSky;
  }
}

/** The tilt and spectrum of the night sky's lines in an exposure of a target. Medians keep cosmic rays out. */
export function measureSlitSky(frame: Frame, slit: Slit, flat?: Master): SlitArc {
  const cut = cutSlit(frame, slitGrid(slit), { flat, margin: 1 });
  maskObjects(cut);
  const fit = traceTilt(cut, { faint: true });
  const tilted = { ...cut, u: slitGrid(slit, fit.tilt).u };
  const reach = Math.min(MOST_ROWS / 2, 0.45 * slitLength(slit));
  return { ...fit, ...collapseRows(tilted, rowsBetween(tilted, -reach, reach)), slit };
}
