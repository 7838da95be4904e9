// The two ways to say where the slits and their lines lie: our own solution, or MUSE's tables.
import { Header, numericColumn, type Table } from '../../formats/index.js';
import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { checkSameSize } from '../../spectro/detector/calibrate.js';
import type { Frame } from '../../spectro/detector/frame.js';
import { mappedSlitOf, type MappedSlit } from '../../spectro/lsf/arc-pixels.js';
import { ifuOf, museLines, museSlices } from '../../spectro/lsf/muse-files.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import type { SlitSolution } from '../../spectro/wavelength/slit-solution.js';
import { checkFits } from '../products/geometry-cards.js';
import { extensionNamed } from '../products/product-file.js';
import { readSolution } from '../products/solution-file.js';
import type { RecipeInput } from '../recipe.js';
import { calibrateRaw, loadDetectorMasters } from '../steps/detector-calibration.js';
import { inputsTagged, withFits, type StepContext } from '../steps/inputs.js';
import { loadRawFrame } from '../steps/raw-frame.js';
import { ofIfu, readMuseFrame } from './muse-frame.js';

export interface LsfSlit {
  mapped: MappedSlit;
  range: [number, number];
  /** Angstrom on each side of a line. */
  window: number;
  wavelengths: number[];
  blended?: Set<number>;
}

export interface LsfSource {
  header: Header;
  /** Set for MUSE's tables, whose slices have fixed planes. */
  ifu?: number;
  warnings: Reason[];
  loadArc(input: RecipeInput): Promise<Frame>;
  /** `frame` is any of the arcs. */
  slitsOn(frame: Frame): LsfSlit[];
}

export interface SourceOptions {
  nifu?: number;
  line_quality: number;
  lsf_range?: number;
}

const WINDOW_IN_FWHM = 2.5;
const MUSE_WINDOW = 7.5;

async function loadTable(context: StepContext, tag: string, ifu?: number): Promise<{ table: Table; ifu?: number }> {
  return withFits(inputsTagged(context, tag)[0], context, (hdus) => {
    const hdu = ofIfu(hdus, ifu).find((each) => each.type === 'table');
    if (!hdu) throw new Refusal('wrong-product', `It was given as ${tag}, but holds no table.`);
    return { table: hdu.readTable(), ifu: ifuOf(hdu) ?? ifuOf(hdus[0]) };
  });
}

function widestLine({ dispersion, valid, fwhm }: SlitSolution): number {
  const at = (x: number): number => evaluatePolynomial(dispersion, x);
  return Math.max(...valid.map((x) => Math.abs(at(x + 0.5) - at(x - 0.5)))) * Math.max(2, fwhm);
}

export async function solutionSource(context: StepContext, options: SourceOptions): Promise<LsfSource> {
  const stored = await withFits(inputsTagged(context, 'WAVE_SOLUTION')[0], context, (hdus) => ({
    ...readSolution(hdus),
    lines: extensionNamed(hdus, 'LINES', 'table').readTable(),
  }));
  const masters = await loadDetectorMasters(context);
  const catalog = inputsTagged(context, 'LINE_CATALOG').length > 0 && (await loadTable(context, 'LINE_CATALOG')).table;
  const [ids, identified] = ['SLITID', 'WAVE'].map((name) => numericColumn(stored.lines, name));
  const slits = stored.solutions.map((solution): LsfSlit => {
    const window = options.lsf_range ?? WINDOW_IN_FWHM * widestLine(solution);
    const ends = solution.valid.map((x) => evaluatePolynomial(solution.dispersion, x));
    const lines = catalog
      ? museLines(catalog, options.line_quality, window)
      : { wavelengths: [...new Set(identified.filter((_, k) => ids[k] === solution.slit.id))] };
    return { mapped: mappedSlitOf(solution), range: [Math.min(...ends), Math.max(...ends)], window, ...lines };
  });
  return {
    header: new Header(['INSTRUME', 'DATE-OBS', 'DISPERSR', 'BINNING'].flatMap((key) => stored.header.card(key) ?? [])),
    warnings: stored.warnings,
    slitsOn: () => slits,
    async loadArc(input) {
      const raw = await loadRawFrame(input, context);
      checkFits(stored.header, raw);
      return calibrateRaw(raw, masters);
    },
  };
}

export async function museSource(context: StepContext, options: SourceOptions): Promise<LsfSource> {
  const trace = await loadTable(context, 'TRACE_TABLE', options.nifu);
  const wavecal = await loadTable(context, 'WAVECAL_TABLE', options.nifu ?? trace.ifu);
  const ifu = options.nifu ?? trace.ifu ?? wavecal.ifu;
  const window = options.lsf_range ?? MUSE_WINDOW;
  const lines = museLines((await loadTable(context, 'LINE_CATALOG')).table, options.line_quality, window);
  const load = (input: RecipeInput): Promise<Frame> => withFits(input, context, (hdus) => readMuseFrame(hdus, ifu));
  const biasInput = inputsTagged(context, 'MASTER_BIAS').at(0);
  const bias = biasInput && (await load(biasInput));
  return {
    header: new Header().set('ESO DRS MUSE IFU', ifu),
    ifu: ifu ?? 1,
    warnings: [],
    slitsOn: ({ width }) =>
      museSlices(trace.table, wavecal.table, width).map((mapped) => {
        const ends = [0, width - 1].map((x) => mapped.wavelengthAt(x, evaluatePolynomial(mapped.slit.lower, x)));
        return { mapped, range: [Math.min(...ends), Math.max(...ends)], window, ...lines };
      }),
    async loadArc(input) {
      const frame = await load(input);
      if (!bias) return frame;
      checkSameSize(frame, bias, 'master bias');
      for (let i = 0; i < frame.data.length; i++) {
        frame.data[i] -= bias.data[i];
        frame.mask[i] |= bias.mask[i];
      }
      return frame;
    },
  };
}
