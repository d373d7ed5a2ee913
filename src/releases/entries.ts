import { ConfigError, show } from '../errors/config-error';
import { type AbstractClass, type Class, isClass, isSubclass, nameOf } from '../support/classes';
import type { Instances } from '../support/instances';
import type { Handler, Step } from '../support/steps';
import { isStandardSchema } from '../validation/schema';
import { Bind } from '../changes/bind';
import type { Change } from '../changes/change';
import { HOOKS, ReadyChange, readyChangeOf } from '../changes/ready-change';
import { VersionMiddleware } from '../changes/version-middleware';
import { VersionStatement } from '../run/version-statement';

/**
 * What `releases()` can list for a version: a ready-made change such as `renameField()`, a
 * `VersionMiddleware` or its class, a `VersionStatement` class, a `Bind`, or an Express middleware.
 */
export type ReleaseEntry =
  VersionMiddleware | Class<VersionMiddleware> | AbstractClass<VersionStatement> | Bind | Handler;

/** Tells the kinds of entries apart, and builds what has to be built. */
export function toChange(entry: unknown, instances: Instances): Change {
  if (isSubclass(entry, VersionMiddleware)) return hooksChange(instances.get(entry));
  if (entry instanceof VersionMiddleware) return readyChangeOf(entry) ?? hooksChange(entry);
  if (isSubclass(entry, VersionStatement)) {
    return { kind: 'statement', name: nameOf(entry), statement: entry };
  }
  if (entry instanceof Bind) {
    const { token, replacement } = entry;
    const name = `Bind(${labelOf(token)}, ${labelOf(replacement)})`;
    return { kind: 'binding', name, token, replacement };
  }
  if (typeof entry === 'function' && !isClass(entry)) {
    return { kind: 'middleware', name: nameOf(entry), step: entry as Step };
  }
  throw new ConfigError(
    'release_entry_invalid',
    `${show(entry)} cannot be a release entry. Use a VersionMiddleware, a VersionStatement class, a Bind, a ready-made change such as renameField(), or an Express middleware.`,
  );
}

function hooksChange(middleware: VersionMiddleware): Change {
  const name = middleware instanceof ReadyChange ? middleware.name : nameOf(middleware.constructor);
  const hooks = HOOKS.map((hook) => typeof middleware[hook]).filter((type) => type !== 'undefined');
  if (hooks.length > 0 && hooks.every((type) => type === 'function')) {
    return { kind: 'hooks', name, middleware };
  }
  throw new ConfigError(
    'release_entry_invalid',
    `The VersionMiddleware ${name} has no usable hook. Give it a method named ${HOOKS.join(', ')}.`,
  );
}

function labelOf(value: unknown): string {
  if (isStandardSchema(value)) return 'schema';
  if (typeof value === 'function') return nameOf(value);
  return typeof value === 'object' ? 'object' : show(value);
}
