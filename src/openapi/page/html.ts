export interface PageContent {
  readonly title: string;
  /** The page's folder, relative to its own URL. */
  readonly base: string;
  readonly versions: readonly {
    readonly value: string;
    readonly label: string;
    readonly selected: boolean;
  }[];
}

/** Lets the page load nothing from another host. "Try it out" may also reach `apiOrigin`. */
export function contentSecurityPolicy(apiOrigin: string | undefined): string {
  return [
    "default-src 'self'",
    "img-src 'self' data:",
    "style-src 'self' 'unsafe-inline'",
    ...(apiOrigin ? [`connect-src 'self' ${apiOrigin}`] : []),
  ].join('; ');
}

export function renderPage({ title, base, versions }: PageContent): string {
  const folder = escapeHtml(base);
  const options = versions.map(
    ({ value, label, selected }) =>
      `<option value="${escapeHtml(value)}"${selected ? ' selected' : ''}>${escapeHtml(label)}</option>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${folder}swagger-ui.css">
<link rel="stylesheet" href="${folder}page.css">
</head>
<body>
<header><label for="version">Version</label><select id="version" data-base="${folder}">${options.join('')}</select></header>
<main></main>
<script src="${folder}swagger-ui-bundle.js"></script>
<script src="${folder}page.js"></script>
</body>
</html>
`;
}

function escapeHtml(text: string): string {
  const entities: Record<string, string> = {
    '&': '&amp;',
    '<': '&lt;',
    '>': '&gt;',
    '"': '&quot;',
    "'": '&#39;',
  };
  return text.replace(/[&<>"']/g, (char) => entities[char] ?? char);
}
