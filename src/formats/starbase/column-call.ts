// The words of a `column` command line. Options apply by position, so no general parser fits.
import { MOST_DECIMALS, PRINTF } from './printf.js';

/** Words that `column` does not understand, or that do not fit the table. */
export class ColumnCallError extends Error {
  override readonly name = 'ColumnCallError';

  constructor(
    message: string,
    /** The option that does not exist, if that is the fault. */
    readonly option?: string,
  ) {
    super(message);
  }
}

/** Default, left, centre, right, or passed through. */
export type Justification = 'd' | 'l' | 'c' | 'r' | 'p';

export interface ColumnStyle {
  justification?: Justification;
  width?: number;
  format?: string;
  deleted?: boolean;
  emptied?: boolean;
}

export interface ColumnWord {
  word: string;
  /** A name or a pattern. */
  name: string;
  newName?: string;
  /** From the options before it. */
  inherited: ColumnStyle;
  /** From its own suffixes. */
  own: ColumnStyle;
}

const PARTS = {
  '-h': ['preamble', 'headline', 'dashline'],
  '-hv': ['preamble'],
  '-hV': ['values'],
  '-hl': ['headline'],
  '-hd': ['dashline'],
  '-hh': ['headline', 'dashline'],
  '-b': ['rows'],
  '-k': [],
} as const;
export type TablePart = (typeof PARTS)[keyof typeof PARTS][number];

export interface ColumnCall {
  input?: string;
  output?: string;
  /** A pattern for the names of the tables to keep. */
  tables?: string;
  columns: ColumnWord[];
  /** With `-a`: the columns that are not named follow the others. */
  all: boolean;
  /** The style of the columns that are not named. */
  others: ColumnStyle;
  /** For a column that has no justification of its own. */
  justification: 'd' | 'p';
  parts: ReadonlySet<TablePart>;
  numbered: boolean;
  doubled: boolean;
  checks: boolean;
}

const MOST_WIDTH = 9999;
const SUFFIX = new RegExp(`(:[dlcrpsx]+|,\\d+|${PRINTF.source})$`);
const VALUED = { '-i': 'input', '-o': 'output', '-t': 'tables' } as const;

function styleOf(letter: string): ColumnStyle {
  if (letter === 'x') return { deleted: true };
  return letter === 's' ? { emptied: true } : { justification: letter as Justification };
}

function widthOf(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_WIDTH) return Number(text);
  throw new ColumnCallError(`A width must be a whole number from 1 to ${MOST_WIDTH}, not "${text}".`);
}

function parseWord(word: string, inherited: ColumnStyle): ColumnWord {
  const own: ColumnStyle = {};
  let rest = word;
  for (let found; (found = SUFFIX.exec(rest)); rest = rest.slice(0, found.index)) {
    const [suffix] = found;
    if (suffix[0] === ':') Object.assign(own, ...[...suffix.slice(1)].map(styleOf));
    else if (suffix[0] === ',') own.width = widthOf(suffix.slice(1));
    else if (Number(PRINTF.exec(suffix)?.[3] ?? 0) <= MOST_DECIMALS) own.format = suffix;
    else throw new ColumnCallError(`The format ${suffix} has more than ${MOST_DECIMALS} decimals.`);
  }
  const [name, newName] = rest.split(/=(.*)/s);
  if (name.trim() === '' || newName?.trim() === '' || /[\t\n\r\f]/.test(rest))
    throw new ColumnCallError(`${JSON.stringify(word)} needs a column's name, without tabs or line breaks.`);
  return { word, name, newName, inherited, own };
}

export function parseColumnCall(words: readonly string[], { justify = false } = {}): ColumnCall {
  const files: Pick<ColumnCall, 'input' | 'output' | 'tables'> = {};
  const columns: ColumnWord[] = [];
  const flags = new Set<string>();
  let style: ColumnStyle = {};
  let others: ColumnStyle | undefined;
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    const value = () => {
      if (++i < words.length) return words[i];
      throw new ColumnCallError(`The option ${word} needs a value.`);
    };
    if (!word.startsWith('-') || flags.has('--')) {
      columns.push(parseWord(word, style));
      continue;
    }
    flags.add(word);
    if (word === '-i' || word === '-o' || word === '-t') files[VALUED[word]] = value();
    else if (word === '-w') style = { ...style, width: widthOf(value()) };
    else if (word === '-a') others = style;
    else if (/^-[dlcrpsx]$/.test(word)) style = { width: style.width, ...styleOf(word[1]) };
    else if (!(Object.hasOwn(PARTS, word) || ['-n', '-2', '--'].includes(word)))
      throw new ColumnCallError(`There is no option ${word}.`, word);
  }
  const asked = Object.entries(PARTS).filter(([flag]) => flags.has(flag));
  const { justification, width } = others ?? style;
  return {
    ...files,
    columns,
    all: flags.has('-a'),
    others: { justification, width },
    justification: justify || ['-d', '-l', '-c', '-r'].some((flag) => flags.has(flag)) ? 'd' : 'p',
    parts: new Set(asked.length > 0 ? asked.flatMap(([, parts]) => parts) : [...PARTS['-h'], 'rows']),
    numbered: flags.has('-n'),
    doubled: flags.has('-2'),
    checks: flags.has('-k'),
  };
}

/** Whether the input must be read twice, because a column's layout depends on all of its rows. */
export function needsWidths({ columns, others, justification, parts }: ColumnCall): boolean {
  if (!parts.has('rows') && !parts.has('headline') && !parts.has('dashline')) return false;
  const styles = [others, ...columns.flatMap(({ inherited, own }) => [inherited, own])];
  return justification === 'd' || styles.some((style) => (style.justification ?? (style.width ? 'd' : 'p')) !== 'p');
}
