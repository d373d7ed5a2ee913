/** A line that a user's text cannot break, nor use to steer the terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');
}

export function toLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

/** A heading with its items indented below it, or nothing if there are none. */
export function section(heading: string, items: readonly string[]): string[] {
  return items.length > 0 ? [heading, ...items.map((item) => `  ${oneLine(item)}`), ''] : [];
}

/** A sentence that lists the items, over as many lines as it needs. Nothing if there are none. */
export function wrapList(start: string, items: readonly string[], width = 96): string[] {
  if (items.length === 0) return [];
  const lines: string[] = [];
  let line = start;
  for (const [at, item] of items.entries()) {
    if (at > 0 && line.length + item.length + 2 > width) {
      lines.push(line);
      line = ' ';
    }
    line += ` ${item}${at === items.length - 1 ? '.' : ','}`;
  }
  return [...lines, line];
}

export function atMost(limit: number, items: readonly string[]): readonly string[] {
  if (items.length <= limit) return items;
  return [...items.slice(0, limit), `and ${String(items.length - limit)} more`];
}

export function count(amount: number, noun: string): string {
  return `${String(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

/** Text that Markdown shows as it is, in a table's cell too. */
export function markdownText(text: string): string {
  return oneLine(text)
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}
