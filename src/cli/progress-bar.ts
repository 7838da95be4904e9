export interface ProgressBar {
  update(fraction: number, message: string): void;
  /** Prints a line that stays. */
  note(text: string): void;
  clear(): void;
}

const BAR_WIDTH = 24;
const REDRAW_MS = 50;

/** File names and header values may hold characters that a terminal would obey. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '?');

/** A bar on a terminal. Anywhere else, only the notes, so that logs stay readable. */
export function createProgressBar(
  stream: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'> = process.stderr,
): ProgressBar {
  let drawnAt = -Infinity;
  const clear = () => void (stream.isTTY && stream.write('\r\x1b[K'));
  return {
    update(fraction, message) {
      if (!stream.isTTY || performance.now() - drawnAt < REDRAW_MS) return;
      drawnAt = performance.now();
      const share = Math.min(1, Math.max(0, fraction));
      const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
      const line = `[${bar}] ${String(Math.floor(100 * share)).padStart(3)}% ${printable(message).replaceAll('\n', ' ')}`;
      stream.write(`\r${line.slice(0, (stream.columns || 80) - 1)}\x1b[K`);
    },
    note(text) {
      clear();
      stream.write(`${printable(text)}\n`);
    },
    clear,
  };
}
