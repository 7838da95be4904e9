import { findBright } from '../../kernels/index.js';
import { FWHM_PER_SIGMA } from '../../numeric/gaussian.js';
import { median, sum } from '../../numeric/statistics.js';
import type { Scene } from './band.js';
import { SEEING_SHAPE } from './profile-shape.js';
import { middleOf, type Source } from './source.js';

interface Spot {
  column: number;
  s: number;
  fwhm: number;
  flux: number;
  significance: number;
}

/** The S/N of a line that counts, and of one that makes an object by itself. */
const LINE_SIGMA = 7;
const LONE_LINE_SIGMA = 15;
/** Errors of the sky that neighbouring pixels share, as a part of its level. */
const SKY_SYSTEMATICS = 0.02;
/** A ghost image holds up to this share of all the objects' light. */
const GHOST_SHARE = 0.002;

/** The light around one pixel through a Gaussian window. Undefined if a pixel near its core is flagged, or it is not shaped like a line. */
function measureSpot(
  { cut, sky, light, noiseScale }: Scene,
  column: number,
  row: number,
  lineFwhm: number,
  seeing: number,
): Spot | undefined {
  const { columns, rows, data, floor, shot, mask, firstRow } = cut;
  const [sigmaX, sigmaY] = [lineFwhm, seeing].map((fwhm) => Math.max(1, fwhm / FWHM_PER_SIGMA));
  const [reachX, reachY] = [Math.ceil(3 * sigmaX), Math.ceil(3 * sigmaY)];
  let [total, variance, background, momentX, momentY, squaresX, squaresY] = [0, 0, 0, 0, 0, 0, 0];
  for (let dx = -reachX; dx <= reachX; dx++) {
    for (let dy = -reachY; dy <= reachY; dy++) {
      const there = row + dy + firstRow[column] - firstRow[column + dx];
      const i = (column + dx) * rows + there;
      const window = Math.exp(-0.5 * ((dx / sigmaX) ** 2 + (dy / sigmaY) ** 2));
      if (!(column + dx < columns && there >= 0 && there < rows) || mask[i] !== 0) {
        if (window > 0.1) return undefined;
        continue;
      }
      const value = window * (data[i] - sky[i] - light[i]);
      total += value;
      momentX += value * dx;
      momentY += value * dy;
      squaresX += value * dx * dx;
      squaresY += value * dy * dy;
      background += window * Math.abs(sky[i] + light[i]);
      variance += window * window * noiseScale * (floor[i] + shot[i] * Math.max(0, sky[i]));
    }
  }
  // Through a window of variance w, light of variance v shows vw / (v + w).
  const widthOf = (squares: number, moment: number, sigma: number): number =>
    FWHM_PER_SIGMA / Math.sqrt(1 / (squares / total - (moment / total) ** 2) - 1 / sigma ** 2);
  const [across, along] = [widthOf(squaresX, momentX, sigmaX), widthOf(squaresY, momentY, sigmaY)];
  if (!(
    total > 0 &&
    across > 0.6 * Math.min(lineFwhm, seeing) &&
    across < 2.5 * lineFwhm &&
    along > 0.6 * seeing &&
    along < 3 * seeing
  ))
    return undefined;
  const s = cut.s[column * rows + row] + (2 * momentY) / total;
  return {
    column,
    s,
    fwhm: along,
    flux: 2 * total,
    significance: total / Math.hypot(Math.sqrt(variance), SKY_SYSTEMATICS * background),
  };
}

/** Pixels that stand above the models and all their neighbours. */
function summits({ cut, sky, light, noiseScale }: Scene): number[] {
  const { rows, data, floor, shot } = cut;
  const excess = (i: number): number => data[i] - sky[i] - light[i];
  return findBright({ cut, sky, light }, 6 * noiseScale, 0).filter((i) => {
    if (i < rows || i >= data.length - rows) return false;
    const along = excess(i - 1) + excess(i + 1);
    const across = excess(i - rows) + excess(i + rows);
    if (!(along + across > 5 * Math.sqrt(noiseScale * (floor[i] + shot[i] * sky[i])))) return false;
    return Math.max(excess(i - 1), excess(i + 1), excess(i - rows), excess(i + rows)) <= excess(i);
  });
}

/**
 * Objects that show emission lines but no continuum, in what the sky and the `known` sources leave.
 * It takes two lines at one place on the slit, or one strong one. They follow the trace of the clearest known source.
 */
export function detectLineSources(scene: Scene, known: readonly Source[], lineFwhm: number): Source[] {
  const { columns, rows } = scene.cut;
  const guide = known.toSorted((a, b) => b.significance - a.significance).at(0);
  const drift = guide ? guide.centre.map((s) => s - middleOf(guide.centre)) : new Float64Array(columns);
  const seeing = guide ? Math.min(...known.map(({ fwhm }) => median(fwhm))) : Math.min(lineFwhm, 4);
  const ghostFlux = GHOST_SHARE * sum(scene.light);
  const spots = summits(scene)
    .flatMap((i) => measureSpot(scene, Math.floor(i / rows), i % rows, lineFwhm, seeing) ?? [])
    .filter(({ significance, flux }) => significance > LINE_SIGMA && flux > ghostFlux)
    .filter(({ column, s }) => known.every(({ centre, fwhm }) => Math.abs(s - centre[column]) > 3.5 * fwhm[column]))
    .sort((a, b) => b.significance - a.significance);

  const groups: Spot[][] = [];
  const placeOf = ({ s, column }: Spot): number => s - drift[column];
  for (const spot of spots) {
    const group = groups.find(([first]) => Math.abs(placeOf(first) - placeOf(spot)) < 1.5 * first.fwhm);
    if (!group) groups.push([spot]);
    else if (group.every(({ column }) => Math.abs(column - spot.column) > 2 * lineFwhm)) group.push(spot);
  }
  return groups
    .filter(
      ([first, ...others]) =>
        first.significance > LONE_LINE_SIGMA ||
        others.some((spot) => Math.abs(placeOf(spot) - placeOf(first)) < 0.5 * first.fwhm),
    )
    .map(([first]) => ({
      centre: drift.map((s) => s + placeOf(first)),
      fwhm: new Float64Array(columns).fill(Math.max(seeing, first.fwhm)),
      shape: SEEING_SHAPE,
      significance: 0,
      manual: false,
      linesOnly: true,
    }));
}
