/** The name that takes the fewest edits to reach, whatever the letter case. */
export function nearestName(wanted: string, names: Iterable<string>): string | undefined {
  const ranked = [...new Set(names)].map((name) => ({
    name,
    distance:
      editDistance(wanted.toLowerCase(), name.toLowerCase()) / Math.max(wanted.length, name.length),
  }));
  return ranked.sort((a, b) => a.distance - b.distance)[0]?.name;
}

/** Levenshtein's, one row at a time. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const [replaced = 0, deleted = 0, inserted = 0] = [row[j], row[j + 1], next[j]];
      next.push(Math.min(replaced + Number(a[i] !== b[j]), deleted + 1, inserted + 1));
    }
    row = next;
  }
  return row.at(-1) ?? 0;
}
