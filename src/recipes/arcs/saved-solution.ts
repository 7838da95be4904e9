// A solution made by hand carries what wavecal needs to give it out as its own.
import type { Header } from '../../formats/index.js';
import type { HeaderValues } from '../../instruments/header-values.js';
import { judge, Refusal } from '../../spectro/verdict.js';
import { readSolution } from '../products/solution-file.js';
import type { QualityFigures, RecipeInput, RecipeResult, RefusedPart } from '../recipe.js';
import { inputsTagged, withFits, type StepContext } from '../steps/inputs.js';

export const LINE_FRAME_TAGS = ['ARC', 'SKY'];

export function markAsSaved(header: Header, quality: QualityFigures, refused: readonly RefusedPart[]): Header {
  header.set('BYHAND', true, 'made with locate_lines');
  return header.set('OUTCOME', JSON.stringify({ quality, refused }).replace(/[^ -~]/g, '?'));
}

/** The hashes of the frames that a saved solution was made from. Absent for the header of any other file. */
export function savedSources(header: HeaderValues): string[] | undefined {
  if (header.PRODTAG !== 'WAVE_SOLUTION' || header.BYHAND !== true) return undefined;
  const sources: string[] = [];
  for (let k = 1; `PRTAG${k}` in header; k++) {
    if (LINE_FRAME_TAGS.includes(String(header[`PRTAG${k}`]))) sources.push(String(header[`PRSUM${k}`]));
  }
  return sources;
}

export const sameSources = (a: readonly string[], b: readonly string[]): boolean =>
  a.length > 0 && a.toSorted().join() === b.toSorted().join();

function outcomeOf(header: Header): Pick<RecipeResult, 'quality' | 'refused'> {
  try {
    const { quality, refused } = JSON.parse(header.string('OUTCOME') ?? '') as RecipeResult;
    if (typeof quality.rmsPixels === 'number' && Array.isArray(refused)) return { quality, refused };
  } catch {
    // Refused below.
  }
  throw new Refusal('wrong-product', 'Its card OUTCOME is damaged. Make the product again.');
}

/** Writes a saved solution unchanged, if it is of exactly these frames. */
export async function adoptSavedSolution(context: StepContext, input: RecipeInput): Promise<RecipeResult> {
  const frames = inputsTagged(context, ...LINE_FRAME_TAGS).map(({ sha256 }) => sha256);
  const { warnings, quality, refused } = await withFits(input, context, (hdus) => {
    const { header, warnings } = readSolution(hdus);
    if (sameSources(savedSources(header.toJSON()) ?? [], frames)) return { warnings, ...outcomeOf(header) };
    throw new Refusal('calibration-mismatch', 'It is not what locate_lines made of these frames. Leave it out.');
  });
  const facts = { ...judge(warnings), quality };
  const bytes = (await input.read()).slice();
  await context.write({
    name: 'wave_solution.fits',
    tag: 'WAVE_SOLUTION',
    mediaType: 'application/fits',
    ...facts,
    bytes,
  });
  return { ...facts, refused };
}
