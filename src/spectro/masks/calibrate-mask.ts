import { evaluatePolynomial } from '../../numeric/polynomial.js';
import type { Frame } from '../detector/frame.js';
import type { RefusedSlit } from '../extract/extract-frame.js';
import { findSlitsOnFlat } from '../slits/find-slits.js';
import { middleColumn, slitCentreAt, slitLength } from '../slits/slit.js';
import { Refusal, type Reason } from '../verdict.js';
import type { ArcSolution } from '../wavelength/identify-arc.js';
import type { LineCatalog } from '../wavelength/line-list.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { slitSolutionOf, type SlitArc } from '../wavelength/solve-slit.js';
import { stripsOnArc } from './arc-strips.js';
import type { MaskDescription, MaskSlit } from './description.js';
import { cutFlat, type FlatCuts } from './flat-light.js';
import { stripsOnFlat } from './flat-strips.js';
import { fitGlobalDistortion, type GlobalDistortion } from './global-distortion.js';
import { findLineImages } from './line-images.js';
import { anchorOf, locateSpectra, type Located, type LocateOptions } from './locate-spectra.js';
import { multiplexGroups, shareColumns } from './multiplex.js';
import { nameSlits, type NamedSpectra } from './name-slits.js';
import { tiltByRow } from './row-solutions.js';
import { solveWavelengths, type WavelengthOptions } from './solve-wavelengths.js';
import { traceSlits, type TracedSpectrum, type TraceOptions } from './trace-slits.js';

export interface MaskOptions extends LocateOptions, TraceOptions, WavelengthOptions {
  description?: MaskDescription;
  /** The wavelength to which the global distortion refers; by default the middle of the arc's lines. */
  reference?: number;
  /** The least height in adu of an arc line that helps to locate a slit. The noise sets a limit too. */
  peakThreshold?: number;
  /** False leaves the slits unmatched to the mask. */
  identify?: boolean;
}

export interface CalibratedSlit {
  solution: SlitSolution;
  arc: SlitArc;
  lines: ArcSolution;
  /** Those that were traced on the flat. */
  edges: TracedSpectrum['edges'];
  mask?: MaskSlit;
  /** From 0. The slits of one group share no rows. */
  group: number;
  warnings: Reason[];
}

export interface MaskCalibration {
  /** In rising row. */
  slits: CalibratedSlit[];
  refused: RefusedSlit[];
  /** Whether the IDs are the mask's. If not they count with rising row: 1, 2, ... or, given a description, -1, -2, ... */
  identified: boolean;
  distortion?: GlobalDistortion;
  warnings: Reason[];
}

interface Frames {
  flat: Frame;
  arc: Frame;
}

const MIN_COLUMNS = 32;

function findMask(
  { arc }: Frames,
  cuts: FlatCuts,
  catalog: LineCatalog,
  options: MaskOptions,
): [Located, NamedSpectra] {
  const strips = stripsOnArc(findLineImages(arc, options.peakThreshold), cuts);
  const located = locateSpectra(arc, [...strips, ...stripsOnFlat(cuts, arc, strips)], catalog, options);
  return [located, nameSlits(located, cuts, options.description, options.identify)];
}

/** One slit from the first lit row to the last, across any gaps between slitlets. */
function findLongSlit({ flat, arc }: Frames, catalog: LineCatalog, options: MaskOptions): [Located, NamedSpectra] {
  const parts = findSlitsOnFlat(flat);
  const fromMiddle = (part: (typeof parts)[number]): number =>
    Math.abs(slitCentreAt(part, middleColumn(part)) - flat.height / 2) - slitLength(part);
  const strips = parts.toSorted((a, b) => fromMiddle(a) - fromMiddle(b)).map((slit) => ({ slit, marks: [] }));
  const located = locateSpectra(arc, strips, catalog, options);
  const listed = options.description?.slits.filter(({ reference }) => !reference) ?? [];
  const slit = { ...parts[0], upper: parts[parts.length - 1].upper, id: listed.at(0)?.id ?? 1 };
  const spectra = [{ ...located.spectra[0], slit, mask: listed.at(0) }];
  return [located, { spectra, others: [], refused: [], identified: listed.length > 0, warnings: [] }];
}

function groupsOf(spectra: readonly TracedSpectrum[]): number[] {
  return multiplexGroups(
    spectra.map((one) => {
      const margin = Math.max(1.5, 0.05 * slitLength(one.slit));
      const { x } = anchorOf(one);
      return [evaluatePolynomial(one.slit.lower, x) + margin, evaluatePolynomial(one.slit.upper, x) - margin] as const;
    }),
  );
}

/**
 * The slits of a mask with their edges and wavelengths, from its flat and its arc. A slit that fails is refused on its
 * own; a Refusal is thrown only if none is left.
 */
export function calibrateMask(frames: Frames, catalog: LineCatalog, options: MaskOptions = {}): MaskCalibration {
  const { flat, arc: frame } = frames;
  if (flat.width !== frame.width || flat.height !== frame.height) {
    throw new Refusal(
      'size-mismatch',
      `The flat has ${flat.width} x ${flat.height} pixels and the arc ${frame.width} x ${frame.height}.`,
    );
  }
  const cuts = cutFlat(flat);
  const [{ seed, pattern }, named] = options.description?.longSlit
    ? findLongSlit(frames, catalog, options)
    : findMask(frames, cuts, catalog, options);
  options.progress?.(0.3);
  const refused = [...named.refused];
  const spanned = shareColumns([...named.spectra, ...named.others], cuts, options.range)
    .slice(0, named.spectra.length)
    .filter(({ slit }) => {
      if (slit.end - slit.start >= MIN_COLUMNS) return true;
      refused.push({
        slit: slit.id,
        code: 'spectrum-off-detector',
        message: `Slit ${slit.id} has next to none of the wanted wavelengths on the detector.`,
      });
      return false;
    });
  const spectra = traceSlits(spanned, cuts, options).sort((a, b) => anchorOf(a).y - anchorOf(b).y);
  const groups = groupsOf(spectra);
  const { solved, model } = solveWavelengths(frame, spectra, {
    ...options,
    catalog,
    lamps: seed.lamps,
    reference: options.reference ?? pattern.curve.anchor,
    progress: (fraction) => options.progress?.(0.35 + 0.6 * fraction),
  });
  const slits = solved.flatMap(({ spectrum, arc, outcome }, k): CalibratedSlit[] => {
    if (outcome instanceof Refusal) {
      refused.push({ slit: arc.slit.id, ...outcome.reason });
      return [];
    }
    const solution = slitSolutionOf(arc, outcome);
    const wavelengths = outcome.lines.filter(({ used }) => used).map(({ wavelength }) => wavelength);
    const tilt = options.wavelengthMode === 'row' ? tiltByRow(frame, solution, wavelengths) : solution.tilt;
    const { edges, mask, warnings } = spectrum;
    return [
      {
        solution: { ...solution, tilt },
        arc: { ...arc, tilt },
        lines: outcome,
        edges,
        mask,
        group: groups[k],
        warnings: [...warnings, ...outcome.warnings],
      },
    ];
  });
  if (slits.length === 0)
    throw new Refusal(
      refused.at(0)?.code ?? 'no-slit',
      refused.at(0)?.message ?? 'The mask has no slit that gives a spectrum.',
    );
  const whole = slits.flatMap(({ solution, mask, lines }, k) =>
    mask && lines.logOdds > 0 && !spectra.find(({ slit }) => slit === slits[k].solution.slit)?.clipped
      ? [{ solution, mask }]
      : [],
  );
  const hints = seed.warnings.filter(({ code }) => code.startsWith('unexpected-'));
  return {
    slits,
    refused,
    identified: named.identified,
    distortion: model && fitGlobalDistortion(whole, model),
    warnings: [...named.warnings, ...hints],
  };
}
