import { existsSync, readFileSync, statSync } from 'node:fs';
import { decodeText } from '../formats/index.js';
import type { FrameOverrides } from '../instruments/facts.js';
import { FrameOverridesSchema, type InstrumentProfile } from '../instruments/profile.js';
import { InvalidProfile, knownProfiles, resolveProfile } from '../instruments/profiles.js';
import { parseAngle } from '../instruments/read-pointing.js';
import { schemaProblems } from '../instruments/schema-problems.js';
import { suggestion } from '../recipes/nearest-name.js';
import { type ParameterSchema, valueOfText } from '../recipes/parameter-schema.js';
import { UsageError } from './command.js';
import type { FrameOptions } from './frame-options.js';
import { readFactsTable } from './read-facts-table.js';

const LARGEST_SETTINGS_FILE = 2 ** 20;
const FACT_SCHEMAS = new Map(Object.entries(FrameOverridesSchema.properties as Record<string, ParameterSchema>));

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

async function readSettings(path: string): Promise<Record<string, unknown>> {
  const { parse } = await import('yaml');
  try {
    if (statSync(path).size > LARGEST_SETTINGS_FILE) throw new Error('it is larger than 1 MiB');
    const settings: unknown = parse(decodeText(readFileSync(path)).replace(/\r\n?/g, '\n'));
    if (isMapping(settings)) return settings;
    throw new Error('it holds no mapping of names to values');
  } catch (error) {
    throw new UsageError(`Cannot read ${path} as YAML or JSON: ${(error as Error).message}`);
  }
}

export async function readInstrument({ instrument }: FrameOptions): Promise<InstrumentProfile | undefined> {
  if (instrument === undefined) return undefined;
  const names = knownProfiles().map(({ name }) => name.toLowerCase());
  const named = names.includes(instrument.toLowerCase()) || !existsSync(instrument);
  try {
    return resolveProfile(named ? instrument : await readSettings(instrument));
  } catch (error) {
    if (!(error instanceof InvalidProfile)) throw error;
    throw new UsageError(
      named
        ? `${error.message} Nor is there such a file.${suggestion(instrument, names)}`
        : `${instrument}: ${error.message}`,
    );
  }
}

function factValue(name: string, value: unknown): unknown {
  const schema = FACT_SCHEMAS.get(name);
  if (!schema) {
    const names = [...FACT_SCHEMAS.keys()];
    throw new UsageError(
      `There is no fact "${name}".${suggestion(name, names)} The valid ones are: ${names.join(', ')}.`,
    );
  }
  if (typeof value === 'number' && schema.type === 'string') return String(value);
  if (typeof value !== 'string') return value;
  if (name === 'ra' || name === 'dec') return parseAngle(value, name === 'ra' ? 15 : 1) ?? value;
  return valueOfText(name === 'kind' ? value.toLowerCase() : value, schema);
}

function checkedFacts(pattern: string, facts: unknown): FrameOverrides {
  if (!isMapping(facts)) throw new UsageError(`The facts of "${pattern}" must be a mapping of names to values.`);
  const typed = Object.fromEntries(Object.entries(facts).map(([name, value]) => [name, factValue(name, value)]));
  const problems = schemaProblems(FrameOverridesSchema, typed);
  if (problems.length > 0) throw new UsageError(`The facts of "${pattern}" are not valid: ${problems.join('; ')}.`);
  return typed;
}

/** The last colon before a name and its equals sign divides, because ESO's file names hold colons. */
function splitFact(text: string): [string, unknown] {
  const match = /^([^=]+):(\w+)=(.*)$/s.exec(text);
  if (!match) throw new UsageError(`--fact takes FRAME:NAME=VALUE, not "${text}".`);
  return [match[1], { [match[2]]: match[3] }];
}

function wildcard(pattern: string): RegExp {
  const escaped = pattern.replace(/[.+^${}()|[\]\\]/g, '\\$&');
  return new RegExp(`^${escaped.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 's');
}

/** A mapping of patterns to facts in YAML or JSON, or else a table with a column of frames. */
async function readFactsFile(path: string): Promise<[string, unknown][]> {
  const settings = await readSettings(path).then(Object.entries<unknown>, (error: UsageError) => error);
  if (Array.isArray(settings) && settings.every(([, facts]) => isMapping(facts))) return settings;
  const mayBeTable = !/\.(ya?ml|json)$/i.test(path) && existsSync(path) && statSync(path).size <= LARGEST_SETTINGS_FILE;
  try {
    const rows = mayBeTable ? readFactsTable(readFileSync(path), FACT_SCHEMAS) : undefined;
    if (rows) return rows;
  } catch (error) {
    throw new UsageError(`Cannot read ${path} as a table of facts: ${(error as Error).message}`);
  }
  if (Array.isArray(settings)) return settings;
  throw mayBeTable ? new UsageError(`${settings.message}. As a table, it needs a column named "frame".`) : settings;
}

/** What the user states of each file, by its id. Later statements win. One that fits no file is a wrong call. */
export async function readStatedFacts(
  options: FrameOptions,
  files: readonly { id: string; name: string }[],
): Promise<Map<string, FrameOverrides>> {
  const fromFile = options.facts === undefined ? [] : await readFactsFile(options.facts);
  const stated = new Map<string, FrameOverrides>();
  for (const [pattern, given] of [...fromFile, ...options.fact.map(splitFact)]) {
    const [facts, matcher] = [checkedFacts(pattern, given), wildcard(pattern)];
    const matching = files.filter(({ id, name }) => matcher.test(name) || matcher.test(id));
    if (matching.length === 0) {
      throw new UsageError(
        `No frame matches "${pattern}".${suggestion(
          pattern,
          files.map(({ name }) => name),
        )}`,
      );
    }
    for (const { id } of matching) stated.set(id, { ...stated.get(id), ...facts });
  }
  return stated;
}
