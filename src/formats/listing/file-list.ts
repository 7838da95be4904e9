import { decodeText } from '../text.js';

/**
 * Reads file names, one on each line. Empty lines and `# comments` are skipped, and the blanks, quotes and empty cells
 * that editors and spreadsheets put around a name are dropped, unless `exists` knows the line as it stands.
 */
export function parseFileList(bytes: Uint8Array, exists: (name: string) => boolean = () => false): string[] {
  const lines = decodeText(bytes).split('\n');
  const binary = lines.findIndex((line) => line.includes('\0') || /^SIMPLE *=/.test(line));
  if (binary >= 0) throw new RangeError(`Line ${binary + 1} is not a file name: a list is text, with a name a line.`);
  return lines.flatMap((line) => {
    // eslint-disable-next-line no-control-regex -- DOS ends a file with Ctrl-Z.
    const bare = line.replace(/(?<![\s,;\x1a])[\s,;\x1a]+$/, '').trim();
    const name = /^(["']).*\1$/.test(bare) ? bare.slice(1, -1).replaceAll('""', '"') : bare;
    const isComment = bare.startsWith('#');
    if ((name !== line || isComment) && exists(line)) return [line];
    return name === '' || isComment ? [] : [name];
  });
}
