import { join } from 'node:path';
import { buildDocument, type OpenApiDocument } from '../../openapi/document';
import { groupBy } from '../../support/values';
import type { Command } from '../command';
import { replaceFile } from '../files';
import { section, toJson, toLines } from '../text';
import { UsageError } from '../usage-error';

export const openapi: Command = {
  summary: 'Write <version>.json, an OpenAPI 3.1 document, for each version.',
  arguments: [],
  flags: { out: '--out <dir>', title: '[--title <text>]', 'base-path': '[--base-path <path>]' },
  run({ table }, _args, { out, title, 'base-path': basePath }) {
    if (!out) throw new UsageError('lapiv openapi needs a folder to write to. Pass --out <dir>.');
    const written = table.versions.all.map((version) => {
      const document = buildDocument(table, version, { basePath, info: title ? { title } : {} });
      const path = join(out, `${version.text}.json`);
      replaceFile(path, toJson(document));
      const prefix = table.settings.drivers.prefixes[0]?.format(version.text) ?? '';
      return {
        path,
        gaps: gapsOf(document, prefix).map((gap) => ({ gap, version: version.text })),
      };
    });
    const gaps = [
      ...groupBy(
        written.flatMap((each) => each.gaps),
        ({ gap }) => gap,
      ),
    ].map(([gap, found]) => `${gap} (version ${found.map(({ version }) => version).join(', ')})`);
    return {
      output: toLines(written.map(({ path }) => path)),
      notes: toLines(section('Not described in the documents:', gaps).slice(0, -1)),
    };
  },
};

function gapsOf(document: OpenApiDocument, prefix: string): string[] {
  const ofOperations = Object.entries(document.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, operation]) =>
      ((operation['x-undescribed'] ?? []) as string[]).map(
        (gap) => `${method.toUpperCase()} ${path.slice(prefix.length) || '/'}: ${gap}`,
      ),
    ),
  );
  return [...(document['x-undescribed'] ?? []), ...ofOperations];
}
