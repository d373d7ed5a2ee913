import { type Class, lineage } from '../support/classes';

interface Registry {
  readonly controllers: readonly { readonly target: unknown }[];
  readonly actions: readonly { readonly target: unknown }[];
  readonly uses: readonly { readonly target: unknown }[];
  readonly responseHandlers: readonly { readonly target: unknown }[];
}

/**
 * Whether a class or an ancestor has decorators of routing-controllers. That package keeps them in
 * a global, so the root entry can tell without loading it.
 */
export function isDecorated(type: Class): boolean {
  const { routingControllersMetadataArgsStorage: registry } = globalThis as {
    routingControllersMetadataArgsStorage?: Registry;
  };
  if (!registry) return false;
  const types: unknown[] = lineage(type);
  const { controllers, actions, uses, responseHandlers } = registry;
  return [controllers, actions, uses, responseHandlers].some((records) =>
    records.some(({ target }) => types.includes(target)),
  );
}
