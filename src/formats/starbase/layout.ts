/** A starbase table that cannot be read or written. The message names the line or the cell. */
export class StarbaseError extends Error {
  override readonly name = 'StarbaseError';
}

/** Dashes under each name, and nothing else, mark the start of the rows. */
const isDashline = (line: string): boolean => /^ *-+ *(\t *-+ *)*\t*$/.test(line);

/** Without the blanks that justify it. Other white space may be part of a character that is not decoded. */
export function unpadded(cell: string): string {
  let [start, end] = [0, cell.length];
  while (start < end && cell.charCodeAt(start) === 32) start++;
  while (end > start && cell.charCodeAt(end - 1) === 32) end--;
  return cell.slice(start, end);
}

/** The names above a dashline, or undefined where the two lines do not agree in number. */
export function namesOver(headline: string | undefined, dashline: string): string[] | undefined {
  if (headline === undefined || !isDashline(dashline)) return undefined;
  const names = headline.split('\t').map(unpadded);
  while (names.at(-1) === '') names.pop();
  return names.length === dashline.trimEnd().split('\t').length ? names : undefined;
}

/** What the format has no place for is kept in header values such as `WAVE_unit`. */
export const COLUMN_FACTS = ['type', 'shape', 'unit', 'format', 'description'] as const;

export const NO_DASHLINE = 'A starbase table needs a line of names and, under it, a line of dashes, both with tabs.';
