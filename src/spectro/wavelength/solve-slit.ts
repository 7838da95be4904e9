import { defineWork } from '../../kernels/index.js';
import type { Frame, Master } from '../detector/frame.js';
import { measureLineWidths } from '../lsf/line-widths.js';
import { collapseRows, rowsBetween, type CollapsedSpectrum } from '../slits/collapse.js';
import { cutSlit, withTilt, type Cutout } from '../slits/cutout.js';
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

export const collapseReach = (slit: Slit): number => Math.min(REACH, 0.4 * slitLength(slit));

function collapseCentre(tilted: Cutout): CollapsedSpectrum {
  const reach = collapseReach(tilted.slit);
  return collapseRows(tilted, rowsBetween(tilted, -reach, reach));
}

export function cutArc(arc: Frame, slit: Slit, flat?: Master): Cutout {
  return cutSlit(arc, slitGrid(slit), { flat, margin: 1 });
}

/** `measureSlitArc` of a single frame, or of its `cutArc`. */
export const MEASURE_ARC = defineWork('measure-arc', (given: { arc: Frame; slit: Slit } | Cutout): SlitArc => {
  if ('arc' in given) return measureSlitArc(given.arc, given.slit);
  const fit = traceTilt(given);
  return { ...fit, ...mergeArcs([collapseCentre(withTilt(given, fit.tilt))]), slit: given.slit };
});

/** `parts` are the frames of which `arc` is the sum, if they differ in their lamps or exposure. */
export function measureSlitArc(arc: Frame, slit: Slit, flat?: Master, parts: readonly Frame[] = [arc]): SlitArc {
  const cut = cutArc(arc, slit, flat);
  const fit = traceTilt(cut);
  const tilted = withTilt(cut, fit.tilt);
  const spectra = parts.map((part) =>
    collapseCentre(part === arc ? tilted : cutSlit(part, tilted, { flat, margin: 1 })),
  );
  return { ...fit, ...mergeArcs(spectra), slit };
}

/** Joins a slit's tilt with the solution of its spectrum. */
export function slitSolutionOf(
  { slit, tilt, flux }: SlitArc,
  { polynomial, valid, fwhmPixels, lines }: ArcSolution,
): SlitSolution {
  const dispersion = { ...polynomial, centre: polynomial.centre + slit.start };
  const solution: SlitSolution = {
    slit,
    tilt,
    dispersion,
    valid: [valid[0] + slit.start, valid[1] + slit.start],
    fwhm: fwhmPixels,
  };
  const columns = lines.filter(({ used }) => used).map(({ pixel }) => pixel + slit.start);
  return { ...solution, widths: measureLineWidths(solution, flux, columns, collapseReach(slit)) };
}
