// The work that is too heavy, or too risky, for the API's process. An expected "no" is a result, not an exception.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { decompress, FitsError, readFits, writeFits } from '../../formats/index.js';
import { type FrameSummary, summariseFrame } from '../../instruments/summary.js';
import type { ThreadPool } from '../../kernels/index.js';
import { planNight } from '../../planner/plan-night.js';
import type { NightFrame, Plan } from '../../planner/plan.js';
import type { SavedSolution } from '../../planner/saved-solutions.js';
import type { StoredMaster } from '../../planner/stored-master.js';
import { InvalidRequest } from '../../recipes/parameters.js';
import type { ProductDescription } from '../../recipes/recipe.js';
import type { Registry } from '../../recipes/registry.js';
import { sparkline } from '../../report/sparkline.js';
import { thumbnail } from '../../report/thumbnail.js';
import { builtInReferences } from '../../runner/reference-tables.js';
import { runRecipe } from '../../runner/run-recipe.js';
import { outcomeOfError, recipeInput } from '../../runner/run-step.js';
import type { Reason } from '../../spectro/verdict.js';
import type { JobOutcome, JobSpec, StoredInput } from '../catalog/documents.js';
import { type SpooledFile, spoolFile } from '../storage/spool.js';

export interface TaskContext {
  registry: Registry;
  pool: ThreadPool;
  progress(fraction: number, message: string): void;
  /** The parent has other work for this child. */
  isHurried(): boolean;
}

const MOST_ODDITIES = 50;
const references = builtInReferences();

async function summarise(
  path: string,
): Promise<{ summary: FrameSummary } | { fault: Pick<FitsError, 'code' | 'message'> }> {
  try {
    const bytes = decompress(await readFile(path));
    const summary = summariseFrame(bytes, references);
    const oddities = readFits(bytes).flatMap(({ header }) => header.warnings);
    summary.facts.warnings.push(
      ...oddities.slice(0, MOST_ODDITIES).map((message) => ({ code: 'odd-header', message })),
    );
    return { summary };
  } catch (error) {
    if (error instanceof FitsError) return { fault: { code: error.code, message: error.message } };
    throw error;
  }
}

/** As `summarise`, but a file that is not FITS counts as a frame without cards or pixels. */
async function summariseAny(path: string): ReturnType<typeof summarise> {
  const result = await summarise(path);
  if ('summary' in result || result.fault.code !== 'not-fits') return result;
  const empty = summariseFrame(writeFits([{}]), references);
  const why = 'It is not FITS. It can be an input of a job, but is no frame of a night.';
  return { summary: { ...empty, header: {}, facts: { ...empty.facts, warnings: [] }, kind: 'unknown', why } };
}

interface PlanRequest {
  frames: NightFrame[];
  stored: StoredMaster[];
  saved?: SavedSolution[];
  instrument?: string | object;
  parameters?: Record<string, unknown>;
}

function plan({ frames, ...options }: PlanRequest, { registry }: TaskContext): { plan: Plan } | { problems: string[] } {
  try {
    return { plan: planNight(frames, { ...options, registry, references }) };
  } catch (error) {
    if (error instanceof InvalidRequest) return { problems: error.problems };
    throw error;
  }
}

interface RunRequest extends Omit<JobSpec, 'inputs'> {
  recipe: string;
  inputs: (StoredInput & { path: string })[];
  /** Products are left here, under names of no meaning. */
  folder: string;
}

interface RunResult {
  outcome: JobOutcome;
  products: (SpooledFile & { description: ProductDescription })[];
}

async function run({ recipe: name, folder, ...request }: RunRequest, context: TaskContext): Promise<RunResult> {
  const recipe = context.registry.find(name);
  if (!recipe) throw new Error(`This worker has no recipe "${name}".`);
  const writes: Promise<RunResult['products'][number]>[] = [];
  try {
    const result = await runRecipe(recipe, {
      ...request,
      inputs: request.inputs.map(({ tag, name, sha256, overrides, path }) =>
        recipeInput({ tag, name, sha256, overrides, path }),
      ),
      pool: context.pool,
      scratchFolder: folder,
      progress: context.progress,
      async write({ bytes, ...description }) {
        const spooled = spoolFile([bytes], join(folder, `product-${writes.length}`));
        writes.push(spooled.then((file) => ({ ...file, description })));
        await writes.at(-1);
      },
    });
    return { outcome: { status: 'succeeded', result }, products: await Promise.all(writes) };
  } catch (error) {
    const outcome = outcomeOfError(error);
    if (outcome.status === 'refused') return { outcome, products: [] };
    throw error;
  }
}

export type PreviewKind = 'thumbnail' | 'sparkline';

async function preview({
  kind,
  path,
}: {
  kind: PreviewKind;
  path: string;
}): Promise<{ base64: string } | { reason: Reason }> {
  try {
    const hdus = readFits(decompress(await readFile(path)));
    const bytes = kind === 'thumbnail' ? Buffer.from(thumbnail(hdus)) : Buffer.from(JSON.stringify(sparkline(hdus)));
    return { base64: bytes.toString('base64') };
  } catch (error) {
    const outcome = outcomeOfError(error);
    if (outcome.status === 'refused') return { reason: outcome.reason };
    throw error;
  }
}

export const TASKS = { summarise, summariseAny, plan, run, preview };
