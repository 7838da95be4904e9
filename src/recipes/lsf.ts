import { Type } from 'typebox';
import { median } from '../numeric/statistics.js';
import { forEachSlit, type RefusedSlit } from '../spectro/extract/extract-frame.js';
import { arcPixelTable, type ArcLinePixels } from '../spectro/lsf/arc-pixels.js';
import { bestLsfParameters } from '../spectro/lsf/fit-hermite.js';
import { lsfGrid, lsfImageFwhm, MUSE_SLICES, type LsfGrid } from '../spectro/lsf/lsf-image.js';
import { countUsedLines, measureLsf, POOR_LSF_FIT } from '../spectro/lsf/measure-lsf.js';
import { lsfParametersHdu } from '../spectro/lsf/muse-files.js';
import { judge, Refusal, type Reason } from '../spectro/verdict.js';
import { cubeHdus, pixelTableHdu, summaryHdus, type SlitLsf } from './lsf/lsf-file.js';
import { museSource, solutionSource, type LsfSlit } from './lsf/sources.js';
import { fitsProduct } from './products/product-file.js';
import { defineRecipe, type InputDeclaration, type QualityFigures } from './recipe.js';
import { inputsTagged } from './steps/inputs.js';

const POOR_PARAMETERS: Reason = {
  code: 'hermite-poor-fit',
  message:
    'The Gauss-Hermite fit did not converge, or misses the lines by over 2% of their peak. Use the cube instead.',
};

const calibration = (tag: string, description: string, group?: string): InputDeclaration => {
  return { tag, description, role: 'calibration', required: group !== undefined, group };
};

/** One grid for all slits, unless they are orders that share few wavelengths. */
function gridsOf(
  slits: readonly LsfSlit[],
  sliced: boolean,
  sizes: { offsets: number; wavelengths: number },
): LsfGrid[] {
  const known = slits.filter(({ range }) => range[1] > range[0]);
  if (known.length === 0) throw new Refusal('no-solution', 'No slit has both a trace and a wavelength solution.');
  const range = [
    Math.min(...known.map((slit) => slit.range[0])),
    Math.max(...known.map((slit) => slit.range[1])),
  ] as const;
  const common = lsfGrid({ ...sizes, range, halfRange: Math.max(...slits.map(({ window }) => window)) });
  const alike = sliced || slits.every((slit) => slit.range[1] - slit.range[0] > 0.6 * (range[1] - range[0]));
  return slits.map((slit) => (alike ? common : lsfGrid({ ...sizes, range: slit.range, halfRange: slit.window })));
}

function withParameters(slit: SlitLsf, ifu: number): SlitLsf {
  const { parameters, converged, misfit } = bestLsfParameters(slit.lines);
  const warnings = [...slit.warnings, ...(converged && misfit <= POOR_LSF_FIT ? [] : [POOR_PARAMETERS])];
  return { ...slit, parameters: { ...parameters, ifu, slice: slit.id }, warnings };
}

function qualityOf(slits: readonly SlitLsf[]): QualityFigures {
  const typical = (figure: (slit: SlitLsf, middle: number) => number): number =>
    median(slits.map((slit) => figure(slit, (slit.span[0] + slit.span[1]) / 2)));
  const count = (cause: string) => typical(({ lines }) => lines.filter(({ status }) => status === cause).length);
  return {
    slits: slits.length,
    lines: typical(({ lines }) => countUsedLines(lines)),
    blendedLines: count('blended'),
    saturatedLines: count('saturated'),
    fwhmAngstrom: typical(({ image }, middle) => lsfImageFwhm(image, middle)),
    resolution: typical(({ image }, middle) => middle / lsfImageFwhm(image, middle)),
    residual: typical(({ residual }) => residual),
  };
}

export const lsf = defineRecipe({
  name: 'lsf',
  version: 2,
  summary: 'Measure the line-spread function of each slit, order or IFU slice from arcs',
  description:
    'Takes the detector’s own pixels around each arc line, leaves out lines that are faint, saturated or blended, and fits the profile against wavelength: as an interpolated cube, and as damped Gauss-Hermite parameters, both in MUSE’s layouts.',
  keywords: ['calibration', 'arc', 'resolution', 'line spread', 'profile', 'fwhm', 'muse', 'ifu', 'hermite'],
  inputs: [
    {
      tag: 'ARC',
      description: 'Repeats or different lamps.',
      role: 'raw',
      required: true,
      group: 'arcs',
      multiple: true,
    },
    {
      tag: 'ARC_LSF',
      description: 'MUSE’s long arc sequence.',
      role: 'raw',
      required: true,
      group: 'arcs',
      multiple: true,
    },
    calibration('WAVE_SOLUTION', 'The traces, wavelengths and lines of slits or orders.', 'wavelengths'),
    calibration('WAVECAL_TABLE', 'In its place, MUSE’s wavelengths of the slices.', 'wavelengths'),
    calibration('TRACE_TABLE', 'MUSE’s edges of the slices. It goes with WAVECAL_TABLE.'),
    calibration(
      'LINE_CATALOG',
      'A FITS table with lambda in air, and perhaps flux, ion and quality. WAVECAL_TABLE needs it.',
    ),
    calibration('MASTER_BIAS', 'From the recipe bias, or with WAVECAL_TABLE from MUSE’s.'),
  ],
  parameters: Type.Object({
    method: Type.Enum(['both', 'interpolate', 'hermit'], {
      default: 'both',
      description: 'Write the interpolated cube, the Gauss-Hermite parameters, or both.',
    }),
    lsf_range: Type.Optional(
      Type.Number({
        exclusiveMinimum: 0,
        maximum: 500,
        description: 'Angstrom on each side of a line. Unset: 2.5 FWHM, or 7.5 with MUSE’s tables.',
      }),
    ),
    lsf_size: Type.Integer({ default: 150, minimum: 15, maximum: 1000, description: 'Points across the profile.' }),
    lambda_size: Type.Integer({ default: 30, minimum: 2, maximum: 200, description: 'Points in wavelength.' }),
    lsf_regression_window: Type.Optional(
      Type.Number({
        exclusiveMinimum: 0,
        description: 'Angstrom on each side of a point that are fitted for it. Unset: 0.2 FWHM.',
      }),
    ),
    line_quality: Type.Integer({ default: 3, description: 'The least quality of a line in LINE_CATALOG.' }),
    rows: Type.Integer({
      default: 100,
      minimum: 2,
      maximum: 500,
      description: 'The most rows, about a slit’s centre.',
    }),
    nifu: Type.Optional(
      Type.Integer({ minimum: 1, maximum: 24, description: 'The IFU, where MUSE’s files hold several.' }),
    ),
    save_subtracted: Type.Boolean({ default: false, description: 'Also write the arc pixel table.' }),
  }),
  products: [
    {
      tag: 'LSF_PROFILE',
      description: 'The cube, the parameters, the width against wavelength and each line’s check.',
    },
    { tag: 'PIXTABLE_SUBTRACTED', description: 'With save_subtracted: the used lines’ pixels, less the fit.' },
  ],
  quality: {
    slits: 'Slits measured. The other figures are medians over them.',
    lines: 'Lines in the fit.',
    blendedLines: 'Lines left out as blends.',
    saturatedLines: 'Lines left out as saturated.',
    fwhmAngstrom: 'Width of the profile midway between the outermost lines.',
    resolution: 'The wavelength there over that width.',
    residual: 'Scatter of the lines about the cube beyond their noise, over its peak.',
  },
  example: 'slitworks run lsf arc.sof --out lsf --method=interpolate',

  check: (_, tags) => {
    if (!tags.includes('WAVECAL_TABLE'))
      return tags.includes('TRACE_TABLE') ? ['TRACE_TABLE goes with WAVECAL_TABLE.'] : [];
    if (tags.includes('WAVE_SOLUTION')) return ['Give WAVE_SOLUTION or WAVECAL_TABLE, not both.'];
    const missing = ['TRACE_TABLE', 'LINE_CATALOG'].filter((tag) => !tags.includes(tag));
    return missing.map((tag) => `WAVECAL_TABLE needs an input tagged ${tag}.`);
  },

  async run(context) {
    const { parameters } = context;
    const sliced = inputsTagged(context, 'WAVECAL_TABLE').length > 0;
    const source = await (sliced ? museSource : solutionSource)(context, parameters);
    const arcs = inputsTagged(context, 'ARC', 'ARC_LSF');
    let slits: LsfSlit[] = [];
    let grids: LsfGrid[] = [];
    const tables: ArcLinePixels[][] = [];
    for (const [k, input] of arcs.entries()) {
      context.progress((0.6 * k) / arcs.length, `Reading ${input.name}`);
      const frame = await source.loadArc(input);
      if (k === 0) {
        slits = source.slitsOn(frame);
        grids = gridsOf(slits, sliced, { offsets: parameters.lsf_size, wavelengths: parameters.lambda_size });
      }
      slits.forEach(({ mapped, wavelengths, blended }, index) => {
        const options = { window: -grids[index].offset.start, rows: parameters.rows };
        const lines = arcPixelTable([frame], mapped, wavelengths, options);
        for (const line of lines) if (line.status === 'used' && blended?.has(line.wavelength)) line.status = 'blended';
        (tables[index] ??= []).push(...lines);
      });
    }

    const refused: RefusedSlit[] = [];
    const measured = forEachSlit(
      slits,
      ({ mapped }) => mapped.slit,
      refused,
      ({ mapped: { slit } }, index): SlitLsf => {
        context.progress(0.6 + (0.4 * index) / slits.length, `Fitting slit ${slit.id}`);
        if (sliced && !(Number.isInteger(slit.id) && slit.id >= 1 && slit.id <= MUSE_SLICES))
          throw new Refusal('wrong-product', `SliceNo must be from 1 to ${MUSE_SLICES}, not ${slit.id}.`);
        const own = { id: slit.id, ...measureLsf(tables[index], grids[index], parameters.lsf_regression_window) };
        return parameters.method === 'interpolate' ? own : withParameters(own, source.ifu ?? 1);
      },
    );
    if (measured.length === 0) throw new Refusal(refused[0].code, `${arcs[0].name}: ${refused[0].message}`);

    const doubts = judge(measured.flatMap(({ warnings }) => warnings)).reasons.map(({ code, message }) => {
      const affected = measured.filter(({ warnings }) => warnings.some((each) => each.message === message));
      return {
        code,
        message: slits.length > 1 ? `Slit ${affected.map(({ id }) => id).join(', ')}: ${message}` : message,
      };
    });
    const facts = { ...judge([...context.warnings, ...source.warnings, ...doubts]), quality: qualityOf(measured) };
    const withCube = parameters.method !== 'hermit';
    const fitted = measured.flatMap((slit) => slit.parameters ?? []);
    const primary = () => ({ header: source.header.clone().set('AIRORVAC', 'air') });
    await context.write(
      fitsProduct(context, { name: 'lsf_profile.fits', tag: 'LSF_PROFILE', ...facts }, [
        primary(),
        ...(withCube ? cubeHdus(measured, sliced) : []),
        ...(fitted.length > 0 ? [lsfParametersHdu(fitted)] : []),
        ...summaryHdus(measured),
      ]),
    );
    if (parameters.save_subtracted) {
      const description = { name: 'pixtable_subtracted.fits', tag: 'PIXTABLE_SUBTRACTED', ...facts };
      await context.write(fitsProduct(context, description, [primary(), pixelTableHdu(measured, withCube)]));
    }
    return { ...facts, refused: refused.map((part) => ({ ...part, frame: arcs[0].name })) };
  },
});
