import { readFile, stat } from 'node:fs/promises';
import { samplePolynomial } from '../numeric/index.js';
import { readArcFlux } from '../recipes/arcs/read-arc-flux.js';
import { readLineList } from '../recipes/steps/read-line-list.js';
import { builtInReferences } from '../runner/reference-tables.js';
import { judge, Refusal } from '../spectro/verdict.js';
import { identifyArc, type ArcSolution, type IdentifyOptions } from '../spectro/wavelength/identify-arc.js';
import { airToVacuum } from '../spectro/wavelength/medium.js';
import { USER_LAMP } from '../spectro/wavelength/user-line-list.js';
import { EXIT, type ExitStatus, UsageError } from './command.js';

type Medium = 'air' | 'vacuum';

const MAX_FILE_MIB = 64;

async function readWith<T>(path: string, parse: (bytes: Uint8Array) => T): Promise<T> {
  try {
    if ((await stat(path)).size > MAX_FILE_MIB * 2 ** 20) throw new Error(`It is larger than ${MAX_FILE_MIB} MiB.`);
    return parse(await readFile(path));
  } catch (cause) {
    throw new Error(`Cannot read ${path}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
}

function answerOf(solution: ArcSolution, length: number, medium: Medium) {
  const convert = (air: number) => (medium === 'air' ? air : airToVacuum(air));
  const { warnings, rmsPixels, fwhmPixels, logOdds, lamps, saturatedLines, valid, polynomial } = solution;
  return {
    ...judge(warnings),
    medium,
    ...{ rmsPixels, fwhmPixels, logOdds, lamps, saturatedLines, valid },
    degree: polynomial.coefficients.length - 1,
    lines: solution.lines.map((line) => ({ ...line, wavelength: convert(line.wavelength) })),
    wave: Array.from(samplePolynomial(polynomial, length), convert),
  };
}

function describe(answer: ReturnType<typeof answerOf>): string {
  const { valid, wave, lines } = answer;
  const rows = lines.map(
    (line) =>
      `${line.pixel.toFixed(2).padStart(9)}${line.wavelength.toFixed(3).padStart(12)}` +
      `${line.residualPixels.toFixed(3).padStart(10)}  ${line.species}${line.used ? '' : ' (not used)'}`,
  );
  return [
    '    pixel  wavelength  residual  species',
    ...rows,
    '',
    `${answer.lamps.join(', ')}: ${lines.filter((line) => line.used).length} lines, degree ${answer.degree}, ` +
      `${answer.rmsPixels.toFixed(3)} pixel rms, odds of 1e${Math.floor(answer.logOdds / Math.LN10)} against chance.`,
    `Trusted from pixel ${valid[0]} to ${valid[1]}: ` +
      `${wave[valid[0]].toFixed(1)} to ${wave[valid[1]].toFixed(1)} Angstrom in ${answer.medium}.`,
    ...answer.reasons.map(({ message }) => `Warning: ${message}`),
  ].join('\n');
}

/** Prints the wavelength solution of the arc in a file, or why there is none. */
export async function identifyFile(
  path: string,
  hints: IdentifyOptions,
  { lineList, medium, json }: { lineList?: string; medium: Medium; json: boolean },
): Promise<ExitStatus> {
  const flux = await readWith(path, readArcFlux);
  try {
    const solution = lineList
      ? identifyArc(flux, readLineList(await readWith(lineList, (bytes) => bytes), lineList), {
          ...hints,
          lamps: [USER_LAMP],
        })
      : identifyArc(flux, builtInReferences().lines(), hints);
    const answer = answerOf(solution, flux.length, medium);
    process.stdout.write(`${json ? JSON.stringify(answer) : describe(answer)}\n`);
    return EXIT.done;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.code === 'unknown-lamp') throw new UsageError(error.message);
    const answer = {
      verdict: 'refused',
      reasons: [error.reason],
      medium,
      rmsPixels: null,
      valid: null,
      lines: [],
      wave: null,
    };
    if (json) process.stdout.write(`${JSON.stringify(answer)}\n`);
    else process.stderr.write(`Refused: ${error.message}\n`);
    return EXIT.refused;
  }
}
