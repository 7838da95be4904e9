import type { Header } from '../../formats/index.js';
import { type CombinedFlat, combineFlats } from '../../spectro/flat/combine-flats.js';
import { commonGeometry } from '../products/geometry-cards.js';
import type { RecipeContext } from '../recipe.js';
import { biasWarnings, calibrateRaw, loadDetectorMasters } from './detector-calibration.js';
import { inputsTagged } from './inputs.js';
import { loadRawFrames } from './raw-frame.js';
import { stackOptions } from './stack-parameters.js';

/** The inputs tagged FLAT, calibrated and stacked, with their geometry's cards and every warning up to here. */
export async function stackFlats(
  context: RecipeContext<Parameters<typeof stackOptions>[0]>,
): Promise<CombinedFlat & { header: Header }> {
  const masters = await loadDetectorMasters(context);
  const raws = await loadRawFrames(inputsTagged(context, 'FLAT'), context);
  const header = commonGeometry(raws, { optical: true });
  const flats = raws.map((raw) => ({ name: raw.input.name, frame: calibrateRaw(raw, masters) }));
  const combined = combineFlats(flats, { ...stackOptions(context.parameters), pool: context.pool });
  const warnings = [...context.warnings, ...combined.warnings, ...biasWarnings(raws[0], flats[0].frame, masters)];
  return { ...combined, header, warnings };
}
