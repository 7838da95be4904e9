import { readMask } from '../../../instruments/masks/index.js';
import { derivativeOf, evaluatePolynomial } from '../../../numeric/polynomial.js';
import { clamp, mean, median } from '../../../numeric/statistics.js';
import type { Frame } from '../../../spectro/detector/frame.js';
import { Flag } from '../../../spectro/detector/mask.js';
import { calibrateMask, type CalibratedSlit } from '../../../spectro/masks/calibrate-mask.js';
import type { MaskDescription } from '../../../spectro/masks/description.js';
import type { GlobalDistortion } from '../../../spectro/masks/global-distortion.js';
import { wavelengthAtColumn } from '../../../spectro/rectify/layout.js';
import { slitCentreAt } from '../../../spectro/slits/slit.js';
import { Refusal, type Reason } from '../../../spectro/verdict.js';
import type { RefusedPart } from '../../recipe.js';
import type { StepContext } from '../../steps/inputs.js';
import type { RawFrame } from '../../steps/raw-frame.js';
import type { Dialect } from '../dialect.js';
import { dispersionBinning, stepsBetween, type EsoGrid } from '../eso-product.js';
import { placeEsoSlits, type EsoSlit } from '../geometry-tables.js';
import type { ArcCatalog } from './line-catalog.js';
import type { CalibrationParameters } from './parameters.js';

/** The shared parameters, and under one name those that the two recipes name differently or that only one has. */
export interface MaskSettings extends CalibrationParameters {
  maskMode: number;
  longSlitMode: number;
  /** 0 or absent: the instrument's usual one. */
  reference?: number;
  spacingTolerance?: number;
  maxNonlinearShare?: number;
}

export interface SolvedSlit extends EsoSlit {
  calibrated: CalibratedSlit;
}

export interface SolvedMask {
  dialect: Dialect;
  isLongSlit: boolean;
  slits: SolvedSlit[];
  grid: EsoGrid;
  distortion?: GlobalDistortion;
  refused: RefusedPart[];
  /** Those that bear on every slit. */
  warnings: Reason[];
}

const TRACE_MODES = ['slit', 'fill', 'global'] as const;
const MASK_MODES = ['row', 'slit', 'global'] as const;
const LONG_SLIT_MODES = ['row', 'row', 'slit'] as const;
const VIMOS_REFERENCE = 7635.106;
/** The degree of DISP_COEFF where the data chose each slit's own. */
const TABLE_DEGREE = 5;
const MOST_BINS = 20_000;

function referenceOf({ header }: RawFrame, { instrument }: Dialect, settings: MaskSettings): number | undefined {
  if (settings.reference) return settings.reference;
  const usual = instrument === 'vimos' ? VIMOS_REFERENCE : 10 * (header.number('ESO INS GRIS1 WLEN') ?? 0);
  return usual > settings.startwavelength && usual < (settings.endwavelength || Infinity) ? usual : undefined;
}

function gridOf(slits: readonly CalibratedSlit[], settings: MaskSettings, binning: number, usual?: number): EsoGrid {
  const solutions = slits.map(({ solution }) => solution);
  const slopes = solutions.map(({ dispersion, valid }) => evaluatePolynomial(derivativeOf(dispersion), mean(valid)));
  const step = binning * (settings.dispersion || Number((Math.abs(median(slopes)) / binning).toPrecision(3)));
  const ends = solutions.flatMap((solution) => solution.valid.map((x) => wavelengthAtColumn(solution, x)));
  const start = settings.startwavelength || Math.floor(Math.min(...ends));
  const end = settings.endwavelength || Math.ceil(Math.max(...ends));
  const count = stepsBetween(start, end, step);
  if (!(count >= 2 && count <= MOST_BINS)) {
    throw new Refusal(
      'bad-range',
      `${start} to ${end} Angstrom in steps of ${step} makes ${count} bins; 2 to ${MOST_BINS} are allowed. Check startwavelength, endwavelength and dispersion.`,
    );
  }
  const reference = usual !== undefined && usual === clamp(usual, start, end) ? usual : Math.round((start + end) / 2);
  return { start, step, count, reference };
}

/** Whether most triples of neighbouring lines are spaced on the detector as in the catalog, within `tolerance`. */
function spacingsAgree({ lines }: CalibratedSlit, tolerance = Infinity): boolean {
  const used = lines.lines.filter((line) => line.used).sort((a, b) => a.pixel - b.pixel);
  const misfits = used.slice(2).map((third, k) => {
    const share = (key: 'pixel' | 'wavelength') => (used[k + 1][key] - used[k][key]) / (third[key] - used[k][key]);
    return Math.abs(share('pixel') - share('wavelength'));
  });
  return !(median(misfits) > tolerance);
}

function nonlinearWarnings({ solution: { slit } }: CalibratedSlit, { mask, width }: Frame, limit = 0.2): Reason[] {
  let flagged = 0;
  for (let x = slit.start; x < slit.end; x++)
    if (mask[Math.round(slitCentreAt(slit, x)) * width + x] & (Flag.nonlinear | Flag.saturated)) flagged++;
  const share = flagged / (slit.end - slit.start);
  const message = `The flat of slit ${slit.id} is past the detector's linear range in ${Math.round(100 * share)}% of its columns, and gives no response there. Take shorter flats.`;
  return share > limit ? [{ code: 'flat-nonlinear', message }] : [];
}

function esoSlitOf(calibrated: CalibratedSlit, flat: Frame, settings: MaskSettings): Omit<SolvedSlit, 'rows'> {
  const { solution, mask, lines, warnings } = calibrated;
  const length = mask ? Math.hypot(mask.upper.x - mask.lower.x, mask.upper.y - mask.lower.y) : 0;
  return {
    ...solution,
    calibrated,
    warnings: [...warnings, ...nonlinearWarnings(calibrated, flat, settings.maxNonlinearShare)],
    size: mask?.width ? { length, width: mask.width } : undefined,
    beam: mask?.beam,
    fit: {
      lines: lines.lines.filter(({ used }) => used).length,
      rmsPixels: lines.rmsPixels,
      degree: settings.wdegree || TABLE_DEGREE,
    },
  };
}

/** A long slit is one, even where its header does not describe it. */
function describeMask({ header }: RawFrame, { mode }: Dialect): MaskDescription | undefined {
  return readMask(header) ?? (mode === 'LSS' ? { mode, slits: [], longSlit: true } : undefined);
}

/** Finds, traces and solves the slits, and lays them out as ESO's products do. */
export function solveMask(
  context: StepContext,
  mode: Dialect,
  { raw, lines, ...frames }: { raw: RawFrame; lines: ArcCatalog; arc: Frame; flat: Frame },
  settings: MaskSettings,
): SolvedMask {
  const description = describeMask(raw, mode);
  const isLongSlit = description?.longSlit ?? false;
  const dialect = { ...mode, long: isLongSlit && mode.instrument === 'fors' && mode.mode !== 'PMOS' };
  const binning = dispersionBinning(raw.header);
  const reference = referenceOf(raw, dialect, settings);
  const { startwavelength: start, endwavelength: end } = settings;
  const calibration = calibrateMask(frames, lines.catalog, {
    description,
    lamps: lines.listed ? Object.keys(lines.catalog) : raw.facts.lamps,
    dispersion: settings.dispersion * binning || raw.facts.dispersion,
    reference,
    range: start || end ? [start || 1000, end || 20000] : undefined,
    degree: settings.wdegree || undefined,
    curvatureDegree: settings.cdegree > 0 ? settings.cdegree : undefined,
    traceMode: TRACE_MODES[settings.cmode],
    wavelengthMode: isLongSlit ? LONG_SLIT_MODES[settings.longSlitMode] : MASK_MODES[settings.maskMode],
    searchRadius: settings.wradius || undefined,
    rejectPixels: settings.wreject,
    peakThreshold: settings.peakdetection || undefined,
    identify: settings.slit_ident,
    pool: context.pool,
    progress: (fraction) => context.progress(0.4 + 0.3 * fraction, 'Solving the slits'),
  });
  const sound = calibration.slits.filter((slit) => spacingsAgree(slit, settings.spacingTolerance));
  const doubted = calibration.slits
    .filter((slit) => !sound.includes(slit))
    .map(({ solution: { slit } }) => ({
      slit: slit.id,
      code: 'line-spacing',
      message: `The lines of slit ${slit.id} are not spaced as in the catalog within line_ident_tol. Check the catalog, or raise it.`,
    }));
  if (sound.length === 0) throw new Refusal(doubted[0].code, doubted[0].message);
  const slits = sound.map((slit) => esoSlitOf(slit, frames.flat, settings));
  return {
    dialect,
    isLongSlit,
    slits: placeEsoSlits(dialect, slits) as SolvedSlit[],
    grid: gridOf(sound, settings, binning, reference),
    distortion: calibration.distortion,
    refused: [...calibration.refused, ...doubted].map((part) => ({ ...part, frame: raw.input.name })),
    warnings: calibration.warnings,
  };
}
