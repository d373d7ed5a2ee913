import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../errors/config-error';
import { type ApiModel, findModel } from '../table/registry';
import { UsageError } from './usage-error';

export interface Source {
  readonly module: string;
  /** Without one, `apiRouter` and the default export are tried. */
  readonly exportName: string | undefined;
  readonly requires: readonly string[];
  readonly imports: readonly string[];
}

/** Loads the user's module, after its loaders, and finds the API router in it. */
export async function loadModel({
  module,
  exportName: given,
  requires,
  imports,
}: Source): Promise<ApiModel> {
  const requireHere = createRequire(join(process.cwd(), 'lapiv'));
  for (const loader of requires) await loading(loader, () => requireHere(loader));
  for (const loader of imports) await loading(loader, () => import(resolveImport(loader)));

  const needsLoader = /\.[cm]?ts$/.test(module) && requires.length + imports.length === 0;
  const namespace = await loading(
    module,
    async () => {
      const path = requireHere.resolve(resolve(module));
      const importIt = (): Promise<unknown> => import(pathToFileURL(path).href);
      if (imports.length > 0) return importIt();
      try {
        return { default: requireHere(path) as unknown };
      } catch (error) {
        if (
          /^ERR_REQUIRE_(?:ESM|ASYNC_MODULE)$/.test((error as { code?: string } | null)?.code ?? '')
        )
          return importIt();
        throw error;
      }
    },
    needsLoader
      ? ' For TypeScript, add a loader: --import tsx, or --require @swc-node/register if you use decorators.'
      : '',
  );

  // CommonJS exports, and those of compiled ES modules, lie under `default`.
  const inner = (holder: unknown, name: string): unknown =>
    Reflect.get(Object(holder) as object, name);
  const exportName = given ?? 'apiRouter';
  const holders = [inner(namespace, 'default'), namespace];
  const values = holders.map((holder) => inner(holder, exportName));
  const defaults = given === undefined ? holders.map((holder) => inner(holder, 'default')) : [];
  const model = [...values, ...defaults].map(findModel).find(Boolean);
  if (model) return model;

  const routers = holders.flatMap((holder) =>
    Object.keys(Object(holder) as object).filter((name) => findModel(inner(holder, name))),
  );
  const cause = values.some((value) => value !== undefined)
    ? `The export ${exportName} of ${module} is not an API router.`
    : `${module} has no export ${exportName}.`;
  throw new UsageError(
    `${cause} ${routers[0] ? `Pass --export ${routers[0]}.` : 'Export the result of createApiRouter().'}`,
  );
}

async function loading(what: string, load: () => unknown, hint = ''): Promise<unknown> {
  try {
    return await load();
  } catch (cause) {
    const [reason = ''] = messageOf(cause).trim().split('\n', 1);
    // Node puts the file and the line of a syntax error at the top of its stack.
    const place =
      cause instanceof SyntaxError ? /^\S+:\d+$/m.exec(cause.stack ?? '')?.[0] : undefined;
    const isOurs = cause instanceof Error && cause.name === 'ConfigError';
    throw new UsageError(
      `Cannot load ${place ?? what}: ${reason.replace(/\.?$/, '.')}${isOurs ? '' : hint}`,
      { cause },
    );
  }
}

/** As `node --import` would, from the working directory, which no API of a running Node offers. */
function resolveImport(specifier: string): string {
  const script = 'try { console.log(import.meta.resolve(process.argv[1])) } catch {}';
  const url = execFileSync(
    process.execPath,
    ['--input-type=module', '-e', script, '--', specifier],
    { encoding: 'utf8' },
  ).trim();
  if (url) return url;
  throw new Error('It is not installed here');
}
