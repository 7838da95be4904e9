import type { Header } from '../../formats/index.js';
import { sumFrames } from '../../spectro/detector/stack.js';
import { findSlitsOnArc } from '../../spectro/slits/find-slits.js';
import type { Slit } from '../../spectro/slits/slit.js';
import type { IdentifyOptions } from '../../spectro/wavelength/identify-arc.js';
import type { LineCatalog } from '../../spectro/wavelength/line-list.js';
import { measureSlitSky } from '../../spectro/wavelength/sky-spectrum.js';
import { measureSlitArc, type SlitArc } from '../../spectro/wavelength/solve-slit.js';
import { USER_LAMP } from '../../spectro/wavelength/user-line-list.js';
import { checkFits, commonGeometry } from '../products/geometry-cards.js';
import { readMaster } from '../products/master-file.js';
import { extensionNamed } from '../products/product-file.js';
import { readSlits } from '../products/slit-table.js';
import type { InputDeclaration } from '../recipe.js';
import { calibrateRaw, loadDetectorMasters } from '../steps/detector-calibration.js';
import { inputsTagged, withFits, type StepContext } from '../steps/inputs.js';
import { loadRawFrames, type RawFrame } from '../steps/raw-frame.js';
import { readLineList } from '../steps/read-line-list.js';

export const ARC_INPUTS: readonly InputDeclaration[] = [
  {
    tag: 'ARC',
    description: 'Repeats or different lamps of one set-up.',
    role: 'raw',
    required: true,
    group: 'lines',
    multiple: true,
  },
  {
    tag: 'SKY',
    description: 'In place of arcs: exposures on the sky, long enough to show its lines. They may hold objects.',
    role: 'raw',
    required: true,
    group: 'lines',
    multiple: true,
  },
  {
    tag: 'LINE_LIST',
    description: 'A text or FITS table of wavelengths that replaces the built-in lists. It must state air or vacuum.',
    role: 'calibration',
    required: false,
  },
  { tag: 'MASTER_BIAS', description: 'From the recipe bias.', role: 'calibration', required: false },
  {
    tag: 'MASTER_FLAT',
    description: 'Gives the slit edges. Without it they are taken from the arc, as straight lines.',
    role: 'calibration',
    required: false,
  },
];

export interface LineSource {
  catalog: LineCatalog;
  /** Set where the catalog holds nothing else. */
  lamps?: string[];
}

export interface LoadedArcs {
  raws: RawFrame[];
  /** The cards of their geometry. */
  header: Header;
  onSky: boolean;
  slits: Slit[];
  measure(slit: Slit): SlitArc;
  /** What the headers say of the lamps and the scale. */
  stated: Pick<IdentifyOptions, 'lamps' | 'dispersion' | 'center'>;
}

/** The user's list, the sky's, or those of all lamps. */
export async function loadLines(context: StepContext): Promise<LineSource> {
  const list = inputsTagged(context, 'LINE_LIST').at(0);
  if (list) return { catalog: readLineList(await list.read(), list.name), lamps: [USER_LAMP] };
  const catalog = context.references.lines();
  return inputsTagged(context, 'SKY').length > 0 ? { catalog: { sky: catalog.sky }, lamps: ['sky'] } : { catalog };
}

/** Calibrates and sums the ARC or SKY frames, and finds their slits. */
export async function loadArcs(context: StepContext): Promise<LoadedArcs> {
  const onSky = inputsTagged(context, 'SKY').length > 0;
  const masters = await loadDetectorMasters(context);
  const raws = await loadRawFrames(inputsTagged(context, 'ARC', 'SKY'), context);
  const header = commonGeometry(raws, { optical: true });
  const flatInput = inputsTagged(context, 'MASTER_FLAT').at(0);
  const flat =
    flatInput &&
    (await withFits(flatInput, context, (hdus) => ({
      ...readMaster(hdus, 'MASTER_FLAT'),
      slits: readSlits(extensionNamed(hdus, 'SLITS', 'table').readTable()),
    })));
  if (flat) checkFits(flat.header, raws[0]);
  const parts = raws.map((raw) => calibrateRaw(raw, masters));
  const frame = sumFrames(parts);

  const { facts } = raws[0];
  const lamps = raws.every((raw) => raw.facts.lamps?.length)
    ? [...new Set(raws.flatMap((raw) => raw.facts.lamps ?? []))]
    : undefined;
  return {
    raws,
    header,
    onSky,
    slits: flat?.slits ?? findSlitsOnArc(frame, { onSky }),
    measure: (slit) => (onSky ? measureSlitSky(frame, slit, flat) : measureSlitArc(frame, slit, flat, parts)),
    stated: { lamps, dispersion: facts.dispersion, center: facts.centralWavelength },
  };
}
