/** One measurement beside its peer's, in the same unit. Less is better. */
export interface Row {
  work: string;
  value: number;
  unit: 'ms' | 's' | 'MB' | 'MiB';
  peer: string;
  peerValue: number;
  note?: string;
}

export const figure = (value: number) => (value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 10 ? 3 : 2));

/** A Markdown table, so that it can go into the docs as it is. */
export function formatTable(rows: Row[]): string {
  const cells = [
    ['work', 'slitworks', 'beside', 'which takes', 'ratio', 'note'],
    ...rows.map(({ work, value, unit, peer, peerValue, note = '' }) => [
      work,
      `${figure(value)} ${unit}`,
      peer,
      `${figure(peerValue)} ${unit}`,
      figure(peerValue / value),
      note,
    ]),
  ];
  const widths = cells[0].map((_, column) => Math.max(...cells.map((line) => line[column].length)));
  return cells
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((line) => `| ${line.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}
