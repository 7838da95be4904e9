/** The number of insertions, deletions, replacements and swaps of neighbours that turn one text into the other. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(replaced, rows[i - 1][j] + 1, row[j - 1] + 1, swapped ? rows[i - 2][j - 2] + 1 : Infinity);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const LONGEST_NAME = 80;

/** The valid name that a mistyped one most likely meant, if any is close. */
export function nearestName(given: string, names: readonly string[]): string | undefined {
  const typed = given.slice(0, LONGEST_NAME).toLowerCase();
  const [best] = names
    .map((name) => {
      const valid = name.toLowerCase();
      const distance = editDistance(typed, valid);
      return { name, distance: typed.length > 2 && valid.includes(typed) ? Math.min(distance, 2) : distance };
    })
    .sort((a, b) => a.distance - b.distance);
  return best && best.distance <= Math.max(2, typed.length / 2) ? best.name : undefined;
}

/** A sentence to append to a complaint, with its leading space, or nothing. */
export function suggestion(given: string, names: readonly string[]): string {
  const nearest = nearestName(given, names);
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}
