import { existsSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { checkLimit, resolveLimits } from '../formats/limits.js';
import { suggestion } from '../recipes/nearest-name.js';
import { operate } from '../recipes/vector/operate.js';
import { OPERATIONS, type VectorOptions, vectorProblems } from '../recipes/vector/options.js';
import { readSeries, type Series, writeSeries } from '../recipes/vector/series.js';
import { Refusal } from '../spectro/verdict.js';
import { EXIT, type ExitStatus, UsageError } from './command.js';
import type { VectorCall } from './commands/vector.js';
import { printable } from './progress-bar.js';

const COUNTS = ['hdu', 'radius', 'shift'] as const;
const NUMBERS = ['from', 'to', 'centre', 'sigma', 'area', 'offset'] as const;

function optionsOf(word: string, call: VectorCall, hasReference: boolean): VectorOptions {
  const operation = OPERATIONS.find((name) => name === word);
  if (!operation) throw new UsageError(`There is no operation "${word}".${suggestion(word, OPERATIONS)}`);
  const { column, x, errors, kernel } = call;
  const options: VectorOptions = { operation, column, x, errors, kernel: kernel as VectorOptions['kernel'] };
  for (const name of [...COUNTS, ...NUMBERS]) {
    const text = call[name];
    if (text === undefined) continue;
    const isCount = COUNTS.some((each) => each === name);
    if (isCount ? !/^\d+$/.test(text) : !text.trim() || !Number.isFinite(Number(text))) {
      throw new UsageError(`--${name} must be a ${isCount ? 'whole number from 0' : 'number'}, not "${text}".`);
    }
    options[name] = Number(text);
  }
  const problems = vectorProblems(options, hasReference);
  if (operation === 'stats' && call.out !== undefined) problems.push('stats gives no vector for --out.');
  if (problems.length > 0) throw new UsageError(problems.join(' '));
  return options;
}

async function bytesOf(path: string, out?: string): Promise<Uint8Array> {
  if (path === '-') return buffer(process.stdin);
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found || found.isDirectory()) throw new UsageError(`There is no file ${path}.`);
  if (out !== undefined && found.isFile() && existsSync(out) && realpathSync(out) === realpathSync(path)) {
    throw new UsageError(`${out} would replace an input. Choose another OUT.`);
  }
  checkLimit(found.size, resolveLimits().fileBytes, 'bytes');
  return readFileSync(path);
}

function save(series: Series, out: string): void {
  const bytes = writeSeries(series, /\.(fits?|fts)$/i.test(out) ? 'fits' : /\.csv$/i.test(out) ? 'csv' : 'text');
  // A pipe or a device must be written to, not replaced.
  if (statSync(out, { throwIfNoEntry: false })?.isFile() === false) return writeFileSync(out, bytes);
  const temporary = `${out}.${process.pid}.partial`;
  try {
    writeFileSync(temporary, bytes);
    renameSync(temporary, out);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** The work of the `vector` command. */
export async function operateOnFiles([word, ...paths]: readonly string[], call: VectorCall): Promise<ExitStatus> {
  const options = optionsOf(word, call, paths.length > 1);
  try {
    const given: Series[] = [];
    for (const path of paths) given.push(readSeries(await bytesOf(path, call.out), path, options));
    const { figures, series } = operate(given, options);
    const isFilter = options.operation === 'median' || options.operation === 'lowpass';
    if (series && call.out !== undefined) save(series, call.out);
    const lines = Object.entries(figures).map(([name, value]) => `${name}\t${value}\n`);
    if (series && isFilter && call.out === undefined) process.stdout.write(writeSeries(series, 'csv'));
    else process.stdout.write(call.json ? `${JSON.stringify(figures)}\n` : lines.join(''));
    return EXIT.done;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    process.stderr.write(`slitworks: ${printable(error.message)}\n`);
    return EXIT.refused;
  }
}
