import type { Frame, Master } from '../detector/frame.js';
import { collapseRows, rowsBetween, type CollapsedSpectrum } from '../slits/collapse.js';
import { cutSlit } from '../slits/cutout.js';
import { slitGrid } from '../slits/slit-grid.js';
import { slitLength, type Slit } from '../slits/slit.js';
import type { ArcSolution } from './identify-arc.js';
import { mergeArcs } from './merge-arcs.js';
import type { SlitSolution } from './slit-solution.js';
import { traceTilt, type TiltFit } from './trace-tilt.js';

/** The arc of one slit: its tilt, and its spectrum along the centre with index 0 at `slit.start`. */
export interface SlitArc extends TiltFit, CollapsedSpectrum {
  slit: Slit;
}

/** Rows either side of the centre that make the spectrum: enough for the faint lines, few enough to keep them sharp. */
const REACH = 30;

/** `parts` are the frames of which `arc` is the sum, if they differ in their lamps or exposure. */
export function measureSlitArc(arc: Frame, slit: Slit, flat?: Master, parts: readonly Frame[] = [arc]): SlitArc {
  const cut = cutSlit(arc, slitGrid(slit), { flat, margin: 1 });
  const fit = traceTilt(cut);
  const grid = slitGrid(slit, fit.tilt);
  const reach = Math.min(REACH, 0.4 * slitLength(slit));
  const spectra = parts.map((part) => {
    const tilted = part === arc ? { ...cut, u: grid.u } : cutSlit(part, grid, { flat, margin: 1 });
    return collapseRows(tilted, rowsBetween(tilted, -reach, reach));
  });
  return { ...fit, ...mergeArcs(spectra), slit };
}

/** Joins a slit's tilt with the solution of its spectrum. */
export function slitSolutionOf({ slit, tilt }: SlitArc, { polynomial, valid, fwhmPixels }: ArcSolution): SlitSolution {
  const dispersion = { ...polynomial, centre: polynomial.centre + slit.start };
  return { slit, tilt, dispersion, valid: [valid[0] + slit.start, valid[1] + slit.start], fwhm: fwhmPixels };
}
