// Astropy applies a column's `format` as Python does, so ours, which is Fortran's, travels in the column's meta.

export const FORMAT_KEY = 'TDISP';

/** The display format that an ECSV column keeps in its meta, or else the twin of a Python format with a width. */
export function displayFormatOf(python: string | undefined, meta: unknown): string | undefined {
  const kept = meta instanceof Map ? meta.get(FORMAT_KEY) : (meta as Record<string, unknown> | undefined)?.[FORMAT_KEY];
  if (typeof kept === 'string') return kept;
  const [, width, decimals = '', letter] = /^(?:%|\{0?:)?([1-9]\d?)(\.\d+)?([dfeg])\}?$/i.exec(python ?? '') ?? [];
  return letter && (letter === 'd' ? `I${width}` : letter.toUpperCase() + width + decimals);
}
