import type { TObject } from 'typebox';
import { median } from '../../../numeric/statistics.js';
import type { StackOptions } from '../../../spectro/detector/stack.js';
import { normaliseFlat } from '../../../spectro/flat/normalise-flat.js';
import { smoothFlat } from '../../../spectro/flat/smooth-flat.js';
import { judge, Refusal, type Reason } from '../../../spectro/verdict.js';
import type { RecipeContext, RecipeResult } from '../../recipe.js';
import { beginRawFrame, finishRawFrames, type BegunRawFrame } from '../../steps/begin-raw-frame.js';
import type { RawFrame } from '../../steps/raw-frame.js';
import { checkInstrument, checkSetup, named } from '../check-setup.js';
import { configure, loadConfiguration } from '../configuration.js';
import { dialectOfTag } from '../dialect.js';
import { distortionTable } from '../distortion-table.js';
import { esoProduct, gridCards } from '../eso-product.js';
import { loadEsoBias } from '../read-masters.js';
import { beginArcProducts, writeArcProducts } from './arc-products.js';
import { writeFlatProducts } from './flat-products.js';
import { combineLampFrames } from './frames.js';
import { loadArcCatalog } from './line-catalog.js';
import { rangeProblems, smoothingOf } from './parameters.js';
import { productWriter } from './product-writer.js';
import { solveMask, type MaskSettings } from './solve-mask.js';

export interface CalibrationSettings extends MaskSettings {
  stack?: StackOptions;
  /** The combined flat is the sum of the flats, not their mean. */
  summed: boolean;
  nonlinearLevel?: number;
  localProfile?: boolean;
}

const isArc = ({ tag }: { tag: string }): boolean => tag === 'MOS_ARC_SPECTRUM' || tag.startsWith('LAMP_');

/** What is wrong with the wavelengths asked for, whether they came from parameters or from a table. */
export function wavelengthProblems(
  settings: Pick<MaskSettings, 'startwavelength' | 'endwavelength' | 'reference'>,
): string[] {
  const { startwavelength, endwavelength, reference } = settings;
  return reference && (reference < startwavelength || reference > (endwavelength || Infinity))
    ? [`reference (${reference}) must lie between startwavelength and endwavelength.`]
    : [];
}

/** The run of vmmoscalib and fors_calib. `settingsOf` reads the parameters once the table has had its say. */
export async function calibrateEsoMask<Parameters extends object>(
  request: RecipeContext<Parameters>,
  schema: TObject,
  settingsOf: (parameters: Parameters) => CalibrationSettings,
): Promise<RecipeResult> {
  const raws = request.inputs.filter(({ tag }) => isArc({ tag }) || tag.includes('SCREEN_FLAT'));
  const [first, ...others] = [...raws.filter(isArc), ...raws.filter((input) => !isArc(input))];
  const mode = dialectOfTag(first.tag);
  const raw = await (await beginRawFrame(first, request)).finish();
  checkInstrument(raw, mode);
  const context = configure(request, schema, await loadConfiguration(request, named(raw)));
  const settings = settingsOf(context.parameters);
  const problems = [...rangeProblems(settings), ...wavelengthProblems(settings)];
  if (problems.length > 0) throw new Refusal('bad-range', problems.join(' '));
  const lines = await loadArcCatalog(context, named(raw), settings);

  const reading: BegunRawFrame[] = [];
  for (const input of others) {
    context.progress((0.3 * (reading.length + 1)) / raws.length, `Reading ${input.name}`);
    reading.push(await beginRawFrame(input, context));
    checkSetup(named(raw), named(reading[reading.length - 1]), 'mask');
  }
  const bias = await loadEsoBias(context, mode, raw);
  const frames = [raw, ...(await finishRawFrames(reading.splice(0)))];
  const [arcs, flats] = [true, false].map((wanted) => frames.filter(({ input }) => isArc(input) === wanted));
  const { arc, flat, flatSeconds, warnings } = combineLampFrames(
    { arcs, flats, bias },
    { ...settings, pool: context.pool },
  );
  const mask = solveMask(context, mode, { raw, lines, arc, flat: flat.frame }, settings);
  const { dialect, slits, grid, refused, distortion } = mask;

  context.progress(0.7, 'Normalising the flat');
  const { pool } = context;
  const smoothing = smoothingOf(settings);
  const isTurned = !smoothing && dialect.instrument === 'vimos';
  const normalised = smoothing
    ? smoothFlat(flat.frame, slits, { ...smoothing, local: settings.localProfile, pool })
    : normaliseFlat(flat.frame, slits, { transposed: isTurned, pool });

  context.progress(0.8, 'Writing the products');
  const shared: Reason[] = [...context.warnings, ...warnings, ...mask.warnings];
  const quality = {
    slits: slits.length,
    refusedSlits: refused.length,
    lines: median(slits.map(({ fit }) => fit?.lines ?? 0)),
    rmsPixels: median(slits.map(({ fit }) => fit?.rmsPixels ?? NaN)),
    flats: flat.used.length,
    responseRms: median(normalised.slits.map(({ responseRms }) => responseRms)),
  };
  const factsOf = ({ header }: RawFrame, count: number) => ({
    ...judge(shared),
    header,
    quality,
    cards: [['ESO PRO DATANCOM', count] as const, ...gridCards(grid, header)],
  });
  const begun = beginArcProducts(arc, mask, {
    listed: lines.listed,
    minHeight: settings.peakdetection,
    searchRadius: settings.wradius || undefined,
    leaveGaps: mask.isLongSlit && settings.longSlitMode === 0,
    saturation: 0.9 * raw.layout.saturation * arcs.length,
    pool,
  });
  await writeFlatProducts(
    productWriter(context, dialect, factsOf(flats[0], flat.used.length)),
    mask,
    { stack: flat.frame, normalised, isTurned },
    { scale: settings.summed ? flat.used.length : 1, seconds: flatSeconds, spare: flats[0].assembled.data, pool },
  );
  const resolution = await writeArcProducts(productWriter(context, dialect, factsOf(raw, arcs.length)), mask, begun);
  if (distortion) {
    const facts = { ...factsOf(raw, arcs.length), tag: 'GLOBAL_DISTORTION_TABLE' };
    await context.write(esoProduct(context, facts, [{ table: distortionTable(distortion, dialect, arc.height) }]));
  }
  const judgement = judge([...shared, ...slits.flatMap((slit) => slit.warnings)]);
  return { ...judgement, quality: { ...quality, ...(resolution > 0 && { resolution }) }, refused };
}
