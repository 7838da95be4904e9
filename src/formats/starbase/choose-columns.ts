import { type ColumnCall, ColumnCallError, type ColumnStyle, type Justification } from './column-call.js';

export const NEW_COLUMN = -1;
export const ROW_NUMBER = -2;

export interface ChosenColumn extends ColumnStyle {
  name: string;
  /** The index of the input column, NEW_COLUMN or ROW_NUMBER. */
  source: number;
  justification: Justification;
}

const isPattern = (name: string) => /[*?]|\[.+\]/.test(name);

/** A shell pattern, in which each run of wildcards is a group. */
export function patternOf(glob: string): RegExp {
  const wildcard = (text: string) =>
    text[0] === '*' ? '.*' : text === '?' ? '.' : text.replaceAll('\\', '\\\\').replace(/^\[!/, '[^');
  // Each further star multiplies the time that a mismatch can take.
  if ((glob.match(/\*+/g)?.length ?? 0) > 4) throw new ColumnCallError(`The pattern ${glob} has more than 4 stars.`);
  const source = glob.replace(/((?:[*?]|\[[^\]]+\])+)|[^\w]/g, (text, run?: string) =>
    run ? `(${run.replace(/\*+|\?|\[[^\]]+\]/g, wildcard)})` : `\\${text}`,
  );
  try {
    return new RegExp(`^${source}$`);
  } catch {
    throw new ColumnCallError(`${glob} is not a valid pattern.`);
  }
}

/** The columns that a name or pattern stands for, each with what its wildcards matched. */
function matches(name: string, names: string[]): { source: number; parts: string[] }[] {
  if (names.includes(name)) return [{ source: names.indexOf(name), parts: [] }];
  if (!isPattern(name)) return [];
  const pattern = patternOf(name);
  return names.flatMap((each, source) => {
    const found = pattern.exec(each);
    return found ? { source, parts: found.slice(1) } : [];
  });
}

/** The output's columns for a table with these names. Renaming a column does not select it. */
export function chooseColumns(call: ColumnCall, inputNames: readonly string[]): ChosenColumn[] {
  const names = [...inputNames];
  const selected: { source: number; style: ColumnStyle }[] = [];
  const renamedStyles = new Map<number, ColumnStyle>();
  for (const column of call.columns) {
    // A column may have one of the special characters in its name.
    const isLiteral = names.includes(column.word);
    const { name, newName, own } = isLiteral ? { name: column.word, newName: undefined, own: {} } : column;
    const style: ColumnStyle = { ...column.inherited, ...own };
    const found = matches(name, names);
    if (found.length === 0) {
      if (/[%:,]/.test(name)) throw new ColumnCallError(`"${column.word}" has a suffix that is not valid.`);
      if (isPattern(name) || newName || style.deleted)
        throw new ColumnCallError(`No column matches ${name}. The columns are: ${names.join(', ')}.`);
      found.push({ source: names.push(name) - 1, parts: [] });
    }
    for (const { source, parts } of found) {
      if (newName === undefined) selected.push({ source, style });
      else {
        let next = 0;
        names[source] = newName.replaceAll('?', () => parts[Math.min(next++, parts.length - 1)] ?? names[source]);
        renamedStyles.set(source, own);
      }
    }
  }
  const deleted = new Set(selected.filter(({ style }) => style.deleted).map(({ source }) => source));
  const kept = selected.filter(({ source }) => !deleted.has(source));
  if (call.all || selected.every(({ style }) => style.deleted)) {
    const named = new Set(selected.map(({ source }) => source));
    inputNames.forEach((_, source) => named.has(source) || kept.push({ source, style: call.others }));
  }
  const chosen = (name: string, source: number, style: ColumnStyle): ChosenColumn => ({
    ...style,
    name,
    source,
    justification: style.justification ?? (style.width ? 'd' : call.justification),
  });
  const columns = kept.map(({ source, style }) =>
    chosen(names[source], source < inputNames.length ? source : NEW_COLUMN, { ...style, ...renamedStyles.get(source) }),
  );
  if (call.numbered) columns.unshift(chosen('Number', ROW_NUMBER, {}));
  if (columns.length === 0) throw new ColumnCallError('No column is left.');
  return columns;
}
