// The page's own script and style. They are files, not inline, so that its policy can forbid inline script.

export const SCRIPT = `
const picker = document.getElementById('version');

// Swagger UI reads a description as Markdown with HTML. Outside code spans, ours is text.
function htmlAsText(key, value) {
  if (key !== 'description' || typeof value !== 'string') return value;
  return value.replace(/\`[^\`]*\`|</g, (match) => (match === '<' ? '&lt;' : match));
}

async function show() {
  const version = picker.value;
  const response = await fetch(picker.dataset.base + encodeURIComponent(version) + '.json');
  const text = await response.text();
  if (picker.value !== version) return;

  // A new element, so that no input or reply of the last version stays on the page.
  const node = document.createElement('div');
  document.querySelector('main').replaceChildren(node);
  if (!response.ok) node.textContent = 'The document could not be loaded: status ' + response.status + '.';
  else SwaggerUIBundle({ domNode: node, spec: JSON.parse(text, htmlAsText), validatorUrl: null });
}

const wanted = new URLSearchParams(location.search).get('version');
if ([...picker.options].some((option) => option.value === wanted)) picker.value = wanted;
picker.addEventListener('change', () => {
  history.replaceState(null, '', '?version=' + encodeURIComponent(picker.value));
  show();
});
show();
`;

export const STYLE = `
body { margin: 0; background: #fafafa; }
body > header { padding: 12px 20px; background: #1f2937; color: #fff; font: 600 15px sans-serif; }
body > header select { margin-left: 8px; padding: 4px 8px; font: inherit; }
`;
