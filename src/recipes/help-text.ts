const PAGE_WIDTH = 100;

type Row = readonly string[];

/** The parts of a help page, in the order in which every command and recipe gives them. */
export interface HelpPage {
  summary: string;
  /** Pieces of the call, none of which is broken across lines. */
  syntax: readonly string[];
  /** Name, `in` or `out`, and meaning. */
  parameters: readonly Row[];
  options: readonly Row[];
  /** Words to search for, beyond those of the summary. */
  keywords: readonly string[];
  notes: readonly string[];
  example: string;
}

function wrap(words: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Aligned columns, of which the last wraps. */
export function formatRows(rows: readonly Row[], { indent = 2, width = PAGE_WIDTH } = {}): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) => {
      const cells = row.slice(0, -1).map((cell, column) => cell.padEnd(widths[column] + 2));
      const lead = ' '.repeat(indent) + cells.join('');
      const lines = wrap(row[row.length - 1].split(/\s+/), Math.max(40, width - lead.length));
      return (lead + lines.join(`\n${' '.repeat(lead.length)}`)).trimEnd();
    })
    .join('\n');
}

/** Whether a page holds the text, in any letter case and wherever its lines break. */
export function mentions(page: string, text: string): boolean {
  const plain = (words: string) => words.toLowerCase().replace(/\s+/g, ' ');
  return plain(page).includes(plain(text));
}

export function formatHelp(page: HelpPage): string {
  const sections = [
    ['Usage', `  ${wrap(page.syntax, PAGE_WIDTH - 6).join('\n      ')}`],
    ['Parameters', formatRows(page.parameters)],
    ['Options', formatRows(page.options)],
    ['Keywords', formatRows([[page.keywords.join(', ')]])],
    ['Notes', page.notes.map((note) => formatRows([[note]])).join('\n\n')],
    ['Example', `  ${page.example}`],
  ];
  const shown = sections.filter(([, body]) => body).map(([title, body]) => `${title}:\n${body}`);
  return `${[page.summary, ...shown].join('\n\n')}\n`;
}
