import { parameterNames, type RequiredToken } from '../paths/tokens';
import type { OpenApiOperation } from '../support/openapi-types';
import { cached } from '../support/values';
import type { Plan } from '../table/model';

/** Operations by path, and then by method in lower case. */
export type OpenApiPaths = Record<string, Record<string, OpenApiOperation>>;

interface PathItem {
  readonly template: string;
  readonly names: readonly string[];
  readonly operations: Record<string, OpenApiOperation>;
}

/** Collects operations under OpenAPI's path templates, which have no optional parts. */
export class PathsBuilder {
  /** The routes that no template can express. */
  readonly gaps: string[] = [];
  readonly #items = new Map<string, PathItem>();
  readonly #operationIds = new Set<string>();
  readonly #prefix: string;

  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  add({ path, route }: Plan, operation: OpenApiOperation): void {
    if (path.isMount) {
      this.gaps.push(
        `${String(path)} is left out, since the routes of a mounted router are not known.`,
      );
      return;
    }
    for (const tokens of path.variants) {
      if (tokens.some((token) => token.kind === 'pattern')) {
        this.gaps.push(`${String(path)} is left out, since its path is a regular expression.`);
        return;
      }
      // OpenAPI wants one spelling of the parameters for all methods on a path.
      const names = parameterNames(tokens);
      const item = cached(this.#items, this.#templateOf(tokens, false), () => ({
        template: this.#templateOf(tokens, true),
        names,
        operations: {},
      }));
      const parameters = operation.parameters?.flatMap((parameter) => {
        if (parameter.in !== 'path') return parameter;
        const name = item.names[names.indexOf(parameter.name)];
        return name === undefined ? [] : { ...parameter, name };
      });

      for (const method of path.methods) {
        const key = method.toLowerCase();
        if (key in item.operations) continue;
        const operationId = this.#uniqueId(operation.operationId ?? route.declaration.name, key);
        item.operations[key] = { ...tagsOf(path.text), ...operation, operationId, parameters };
      }
    }
  }

  build(): OpenApiPaths {
    return Object.fromEntries(
      [...this.#items.values()].map(({ template, operations }) => [template, operations]),
    );
  }

  #templateOf(tokens: readonly RequiredToken[], withNames: boolean): string {
    const path = tokens
      .map((token) => {
        if (token.kind === 'parameter') return withNames ? `{${token.name}}` : '{}';
        return token.text.replace(/[{}?#]/g, encodeURIComponent);
      })
      .join('')
      .replace(/^\/?/, '/');
    return path === '/' ? this.#prefix || '/' : this.#prefix + path;
  }

  /** One name may stand for several operations, as `update` does for PUT and PATCH. */
  #uniqueId(name: string | undefined, method: string): string | undefined {
    if (name === undefined) return undefined;
    let id = name;
    for (let count = 1; this.#operationIds.has(id); count++) {
      id = `${name}.${method}${count > 1 ? String(count) : ''}`;
    }
    this.#operationIds.add(id);
    return id;
  }
}

/** The first literal segment groups the operations on the page. */
function tagsOf(path: string): { tags?: string[] } {
  const tag = path.split('/').find((segment) => /^[\w.~-]+$/.test(segment));
  return tag === undefined ? {} : { tags: [tag] };
}
