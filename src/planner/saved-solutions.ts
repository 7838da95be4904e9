import { LINE_FRAME_TAGS, savedSources, sameSources } from '../recipes/arcs/saved-solution.js';
import type { NightFrame, PlannedStep } from './plan.js';
import type { ProductReference } from './stored-master.js';

/** A wavelength solution that someone made with `locate_lines`, and the hashes of the arcs that it is of. */
export interface SavedSolution extends ProductReference {
  sources: string[];
}

/**
 * Hands each wavecal step the solution that was saved for exactly its frames: a file among those given, or else the
 * catalog's latest. The step stays, so that exposures choose among arcs as before.
 */
export function applySavedSolutions(
  steps: readonly PlannedStep[],
  frames: readonly NightFrame[],
  saved: readonly SavedSolution[] = [],
): void {
  const files = frames.flatMap((frame) => {
    const sources = savedSources(frame.summary.header);
    return sources ? { ...frame, sources } : [];
  });
  if (files.length + saved.length === 0) return;
  const hashes = new Map(frames.map(({ id, sha256 }) => [id, sha256]));
  for (const { inputs } of steps.filter(({ recipe }) => recipe === 'wavecal')) {
    const own = inputs.flatMap((input) =>
      'frame' in input && LINE_FRAME_TAGS.includes(input.tag) ? (hashes.get(input.frame) ?? []) : [],
    );
    const file = files.findLast(({ sources }) => sameSources(sources, own));
    const stored = saved.find(({ sources }) => sameSources(sources, own));
    const tag = 'SAVED_SOLUTION';
    if (file) inputs.push({ tag, frame: file.id });
    else if (stored) {
      const { product, name, sha256 } = stored;
      const why = 'The lines of these frames were located by hand, and that solution replaces the automatic one.';
      inputs.push({ tag, product, name, sha256, why });
    }
  }
}
