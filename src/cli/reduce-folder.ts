import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { InstrumentProfile } from '../instruments/profile.js';
import type { Plan } from '../planner/plan.js';
import { planNight } from '../planner/plan-night.js';
import { buildReport, type Report } from '../planner/report.js';
import { InvalidRequest } from '../recipes/parameters.js';
import type { Registry } from '../recipes/registry.js';
import { REPORT_PAGE, reportPage } from '../report/page/report-page.js';
import type { FoundFile, SkippedFile } from '../runner/find-frames.js';
import type { NightThreads } from '../runner/night-threads.js';
import { noteWritten, removeEarlierProducts, REPORT, sha256, writeProduct } from '../runner/output-folder.js';
import { type LocalFrame, type LocalNight, rawPixels, readNight } from '../runner/read-night.js';
import { builtInReferences } from '../runner/reference-tables.js';
import { runPlan } from '../runner/run-plan.js';
import { createTasks } from '../runner/tasks.js';
import type { Progress } from '../runner/worker-pool.js';
import { EXIT, type ExitStatus, UsageError } from './command.js';
import type { ReduceOptions } from './commands/reduce.js';
import { openRegistry } from './open-registry.js';
import { formatPlan } from './plan-text.js';
import { createProgressBar, type ProgressBar } from './progress-bar.js';
import { readInstrument, readStatedFacts } from './read-frame-options.js';
import { counted, formatSpectra, noFluxLines, refusalLines, warningLines } from './reduction-text.js';

interface FolderCall {
  folder: string;
  files: FoundFile[];
  skipped: SkippedFile[];
  options: ReduceOptions;
  threads: NightThreads;
  cores: number;
}

interface Reduction extends FolderCall {
  registry: Registry;
  frames: LocalFrame[];
  instrument?: InstrumentProfile;
  parameters: Record<string, string>;
  progress: Progress;
  /** Removes the products of earlier runs, but for these files. */
  removeEarlier(current?: Set<string>): void;
}

/** Of the bar, for reading the frames. */
const READING_SHARE = 0.15;

const asJson = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;
const productFiles = ({ steps }: Report) => steps.flatMap(({ products }) => products.map(({ file }) => file));

function parseSettings(settings: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    settings.map((text) => {
      const split = text.indexOf('=');
      if (split < 1) throw new UsageError(`--set takes NAME=VALUE, not "${text}".`);
      return [text.slice(0, split), text.slice(split + 1)];
    }),
  );
}

async function reduceHere(reduction: Reduction): Promise<{ plan: Plan; report?: Report }> {
  const { frames, instrument, parameters, options, threads, cores, progress } = reduction;
  const plan = planNight(frames, {
    registry: reduction.registry,
    references: builtInReferences(),
    instrument,
    parameters,
  });
  if (options.dryRun) return { plan };
  reduction.removeEarlier();
  const runner = threads.runner(createTasks(reduction.registry), rawPixels(frames));
  const aside = threads.aside();
  return {
    plan,
    report: buildReport(plan, await runPlan(plan, { frames, out: options.out, runner, aside, cores, progress })),
  };
}

/** Earlier products stay until the new ones have come, so that an unreachable server costs nothing. */
async function reduceThere(reduction: Reduction, server: string): Promise<{ plan: Plan; report?: Report }> {
  const { frames: files, instrument, parameters, progress } = reduction;
  const { out, dryRun, standalone } = reduction.options;
  const { reduceOnServer } = await import('./reduce-remote.js');
  const result = await reduceOnServer({ server, files, out, instrument, parameters, dryRun, standalone, progress });
  for (const file of result.report ? productFiles(result.report) : []) {
    noteWritten(out, file, sha256(readFileSync(join(out, file))));
  }
  return result;
}

/** The planner never sees a damaged file, but whoever reads the report must. */
function withDamaged<T extends Pick<Plan, 'frames' | 'refused'>>(result: T, { damaged }: LocalNight): T {
  return {
    ...result,
    frames: [
      ...result.frames,
      ...damaged.map(({ id, name, reason }) => ({ id, name, kind: 'unknown', why: reason.message })),
    ],
    refused: [...damaged.map(({ name, reason }) => ({ frame: name, ...reason })), ...result.refused],
  };
}

function showPlan(plan: Plan, { json }: ReduceOptions, bar: ProgressBar): ExitStatus {
  process.stdout.write(json ? asJson(plan) : formatPlan(plan));
  refusalLines(plan.refused).forEach(bar.note);
  return plan.refused.length > 0 ? EXIT.refused : EXIT.done;
}

function showReport(report: Report, { json, out }: ReduceOptions, bar: ProgressBar): ExitStatus {
  const { frames, spectra, refused, steps } = report;
  const unused = frames.filter(({ name, kind }) => kind === 'unknown' && !refused.some(({ frame }) => frame === name));
  [
    ...unused.map(({ name, why }) => `Not reduced (${name}): ${why}`),
    ...warningLines(report),
    ...noFluxLines(report),
    ...refusalLines(refused),
  ].forEach(bar.note);
  process.stdout.write(json ? asJson(report) : formatSpectra(report, out));
  const totals = `${counted(spectra.length, 'spectrum', 'spectra')} from ${counted(frames.length, 'frame')}`;
  bar.note(
    `${totals}${refused.length > 0 ? `, ${counted(refused.length, 'refusal')}` : ''}. Report: ${join(out, REPORT)}, and ${REPORT_PAGE} beside it`,
  );
  if (steps.some(({ status }) => status === 'failed')) return EXIT.failed;
  return refused.length > 0 ? EXIT.refused : EXIT.done;
}

/** The work of the `reduce` command. */
export async function reduceFolder(call: FolderCall): Promise<ExitStatus> {
  const { folder, files, options, threads } = call;
  const parameters = parseSettings(options.set);
  const registry = await openRegistry();
  const [instrument, stated] = [await readInstrument(options), await readStatedFacts(options, files)];
  const bar = createProgressBar();
  try {
    const runner = threads.runner(createTasks(registry));
    const night = await readNight(files, runner, (fraction, message) => bar.update(READING_SHARE * fraction, message), {
      trustProfiles: instrument === undefined,
    });
    const skipped = [...call.skipped, ...night.skipped];
    for (const { id, why } of skipped) bar.note(`Skipped ${id}: ${why}.`);
    if (night.frames.length === 0) {
      refusalLines(withDamaged({ frames: [], refused: [] }, night).refused).forEach(bar.note);
      throw new Error(`There is no readable FITS file in ${folder}.`);
    }

    const reduction: Reduction = {
      ...call,
      registry,
      frames: night.frames.map((frame) => ({ ...frame, overrides: stated.get(frame.id) })),
      instrument,
      parameters,
      progress: (fraction, message) => bar.update(READING_SHARE + (1 - READING_SHARE) * fraction, message),
      removeEarlier(current) {
        for (const file of removeEarlierProducts(options.out, current)) {
          bar.note(`${join(options.out, file)} is from an earlier run and was changed since, so it was not removed.`);
        }
      },
    };
    // The frames now belong to the reduction, which lets go of their bytes as it uses them.
    night.frames = [];
    const { plan, report } = await (options.server === undefined
      ? reduceHere(reduction)
      : reduceThere(reduction, options.server));
    bar.clear();
    if (!report) return showPlan(withDamaged(plan, night), options, bar);

    const whole = { ...withDamaged(report, night), skipped };
    writeProduct(options.out, REPORT, Buffer.from(asJson(whole)));
    const page = await reportPage(whole, (file) => readFileSync(join(options.out, file)));
    writeProduct(options.out, REPORT_PAGE, Buffer.from(page));
    reduction.removeEarlier(new Set([REPORT, REPORT_PAGE, ...productFiles(report)]));
    return showReport(whole, options, bar);
  } catch (error) {
    throw error instanceof InvalidRequest ? new UsageError(error.problems.join('\n')) : error;
  } finally {
    bar.clear();
  }
}
