/** A header as plain JSON: the first value of each keyword, upper case and without the word HIERARCH. */
export type HeaderValues = Readonly<Record<string, string | number | boolean>>;

/** A keyword, or the part of its value that the first group of a regular expression picks, `when` a condition holds. */
export type Source = string | { keyword: string; pattern?: string; when?: Condition };

/** Holds when each keyword's value matches its regular expression, in any letter case. An absent keyword reads as ''. */
export type Condition = Readonly<Record<string, string>>;

const NO_VALUE = /^(|n\/a|unknown|undefined|indef|null|nan)$/i;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;

export function valuesOf(header: HeaderValues | { toJSON(): HeaderValues }): HeaderValues {
  return typeof header.toJSON === 'function' ? header.toJSON() : (header as HeaderValues);
}

export function textOf(header: HeaderValues, keyword: string): string | undefined {
  const key = keyword.toUpperCase().replace(/^HIERARCH /, '');
  const text = Object.hasOwn(header, key) ? String(header[key]).trim() : '';
  return NO_VALUE.test(text) ? undefined : text;
}

export function parseNumber(text: string | undefined): number | undefined {
  const value = text !== undefined && NUMBER.test(text) ? Number(text.replace(/d/i, 'e')) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

export function numberOf(header: HeaderValues, keyword: string): number | undefined {
  return parseNumber(textOf(header, keyword));
}

/** The values that the sources give, in their order. */
export function readSources(header: HeaderValues, sources: readonly Source[]): { keyword: string; text: string }[] {
  return sources.flatMap((source) => {
    const keyword = typeof source === 'string' ? source : source.keyword;
    if (typeof source !== 'string' && source.when && !holds(header, source.when)) return [];
    let text = textOf(header, keyword);
    if (text !== undefined && typeof source !== 'string' && source.pattern) {
      const match = new RegExp(source.pattern, 'i').exec(text);
      text = match?.[1] ?? match?.[0];
    }
    return text ? [{ keyword, text }] : [];
  });
}

export function holds(header: HeaderValues, condition: Condition): boolean {
  return Object.entries(condition).every(([keyword, pattern]) =>
    new RegExp(pattern, 'i').test(textOf(header, keyword) ?? ''),
  );
}
