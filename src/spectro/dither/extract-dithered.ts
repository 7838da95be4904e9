import { forEachSlit, type ExtractedSlit, type RefusedSlit } from '../extract/extract-frame.js';
import { middleOf } from '../extract/source.js';
import { surveySlit } from '../extract/survey-slit.js';
import { extractWithSky, type SkyExtraction, type SkyMethodOptions } from '../sky/extract-with-sky.js';
import type { SlitGrid } from '../slits/slit-grid.js';
import { findOffset } from './find-offset.js';
import { removeFringes } from './fringes.js';
import { stackExposures, type DitherOptions } from './stack-exposures.js';

/** One of several exposures through the same mask, reduced alone with its sky subtracted. */
export interface DitheredExposure {
  slits: readonly ExtractedSlit[];
  /** Pixels along the slits by which its objects lie from those of the first exposure. */
  offset: number;
  seconds: number;
}

export interface DitheredOptions extends SkyMethodOptions {
  stack?: DitherOptions;
  /** Remove fringes, using exposures that lie at least this many pixels apart. */
  fringeOffset?: number;
}

export interface DitheredExtraction extends SkyExtraction {
  /** What was removed from all exposures together, on each slit's pixels. */
  fringes: { grid: SlitGrid; values: Float32Array }[];
}

const idOf = ({ survey }: ExtractedSlit): number => survey.solution.slit.id;

/** `findOffset` for two reduced exposures. */
export function offsetBetween(
  reference: readonly ExtractedSlit[],
  other: readonly ExtractedSlit[],
): number | undefined {
  const positions = (slit?: ExtractedSlit): number[] =>
    slit?.objects.map(({ source }) => middleOf(source.centre)) ?? [];
  return findOffset(
    reference.map(positions),
    reference.map((slit) => positions(other.find((each) => idOf(each) === idOf(slit)))),
  );
}

/** Removes the fringes, stacks each slit on the pixels of the first exposure, and searches and extracts the stack. */
export function extractDithered(
  exposures: readonly DitheredExposure[],
  options: DitheredOptions,
  refused: RefusedSlit[],
): DitheredExtraction {
  const fringes: DitheredExtraction['fringes'] = [];
  const complete = exposures[0].slits.filter((slit) =>
    exposures.every(({ slits }) => slits.some((other) => idOf(other) === idOf(slit))),
  );
  const surveys = forEachSlit(
    complete,
    ({ survey }) => survey.solution.slit,
    refused,
    (first) => {
      const views = exposures.flatMap(({ slits, offset, seconds }) =>
        slits
          .filter((slit) => idOf(slit) === idOf(first))
          .map(({ survey, shift }) => ({ survey, shift, offset, seconds })),
      );
      if (options.fringeOffset !== undefined) {
        const [values, ...others] = removeFringes(views, options.fringeOffset);
        for (const other of others) for (let i = 0; i < values.length; i++) values[i] += other[i];
        fringes.push({ grid: first.survey.scene.cut, values });
      }
      const stack = stackExposures(views, { ...options.stack, pool: options.pool });
      return surveySlit(stack, first.survey.solution, options);
    },
  );
  return { ...extractWithSky(surveys, options, refused), fringes };
}
