export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export const utc = (time: string | undefined): string => time?.slice(0, 19).replace('T', ' ') ?? '';

export function byteSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

/** A figure or a parameter, for reading. */
export function shown(value: unknown): string {
  if (typeof value === 'number') return String(Number.isInteger(value) ? value : Number(value.toPrecision(5)));
  if (value === undefined || value === null) return '–';
  if (typeof value !== 'object') return String(value);
  const part = (item: unknown) => (typeof item === 'object' ? JSON.stringify(item) : String(item));
  const parts = Array.isArray(value)
    ? value.map(part)
    : Object.entries(value).map(([name, item]) => `${name} ${part(item)}`);
  return parts.join(', ') || '–';
}

export const distinct = <Value>(values: readonly (Value | undefined)[]): Value[] => [
  ...new Set(values.filter((value) => value !== undefined)),
];

/** "a, b, c and 4 more" */
export function listed(names: readonly string[], most = 3): string {
  return names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

/** The engine calls an instrument that no header names "inferred". */
export const setupName = (setup: string): string => setup.replace(/^inferred(?=$|:)/, 'Unnamed instrument');
