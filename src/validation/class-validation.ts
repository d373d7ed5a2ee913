import type * as ClassTransformer from 'class-transformer';
import type { ValidationError } from 'class-validator';
import type { Class } from '../support/classes';
import { loadPeer } from '../support/peers';
import { isList, isRecord, mapValues, omit } from '../support/values';
import { misplacedLists } from './class-lists';
import { classOf, loadClassValidator, propertiesOf, propertyReader } from './class-properties';
import { convertText, isPlainObject, unconverted, withBooleans } from './class-text';
import { mayComeFromValue, unexpectedValues } from './class-throws';
import type { ValidationOptions } from './options';
import type { Issue, RequestPart, Validator } from './schema';
import { loadTransformStorage, type TransformStorage } from './transform-rules';

type Instance = Record<string, unknown>;

const PURPOSE = 'A validation class';

export function classValidator(
  type: Class,
  part: RequestPart,
  given: ValidationOptions,
): Validator {
  const { validate } = loadClassValidator();
  const { plainToInstance } = loadPeer('class-transformer', PURPOSE) as typeof ClassTransformer;
  const storage = loadTransformStorage(PURPOSE);
  // class-validator would refuse every instance of a class without properties as "unknown".
  const forbidUnknownValues = propertiesOf(type, given).length > 0;
  const options = { whitelist: true, forbidUnknownValues, ...given };
  const properties = propertyReader(options);
  const isText = part !== 'body';

  /** Undefined if a conversion throws on a value that it did not expect. */
  function instantiate(sent: Instance): Instance | undefined {
    try {
      const plain = withoutConstructors(isText ? withBooleans(sent, type, storage) : sent);
      const instance = plainToInstance(type as new () => Instance, plain);
      if (isText) convertText(instance, properties);
      return instance;
    } catch (error) {
      if (mayComeFromValue(error)) return undefined;
      throw error;
    }
  }

  async function check(instance: Instance): Promise<Issue[]> {
    let theirs: Issue[];
    try {
      theirs = issuesOf(await validate(instance, options), []);
    } catch (error) {
      theirs = mayComeFromValue(error) ? unexpectedValues(instance, properties, options) : [];
      if (theirs.length === 0) throw error;
    }
    const refused = new Set(theirs.map(({ path }) => path.join('.')));
    const ours = [
      ...misplacedLists(instance, properties),
      ...(isText ? unconverted(instance, properties) : []),
    ];
    return [...theirs, ...ours.filter(({ path }) => !refused.has(path.join('.')))];
  }

  return async function validateClass(sent: unknown = {}) {
    if (!isRecord(sent) || Buffer.isBuffer(sent)) {
      return { value: sent, issues: [{ path: [], message: 'must be an object' }] };
    }
    const value = instantiate(sent);
    if (!value) return { value, issues: [{ path: [], message: 'has a value of the wrong type' }] };
    const issues = (await check(value)).map(({ path, message }) => ({
      path: exposedPath(value, path, storage),
      message,
    }));
    return { value, issues };
  };
}

/** class-transformer drops a key named `constructor`, but first takes its value for a class. */
export function withoutConstructors(value: unknown): unknown {
  if (isList(value)) return value.map(withoutConstructors);
  if (!isPlainObject(value)) return value;
  return mapValues(omit(value, ['constructor']), withoutConstructors);
}

function issuesOf(errors: readonly Partial<ValidationError>[], parent: readonly string[]): Issue[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => {
    const path = property === undefined ? parent : [...parent, property];
    const own = Object.values(constraints).map((message) => ({ path, message }));
    return [...own, ...issuesOf(children, path)];
  });
}

/** A path of properties, in the names that `@Expose` makes the client send. */
function exposedPath(root: Instance, path: readonly string[], storage: TransformStorage): string[] {
  let owner: unknown = root;
  return path.map((property) => {
    if (typeof owner !== 'object' || owner === null) return property;
    const type = classOf(owner);
    const exposed = type && storage.findExposeMetadata(type, property)?.options;
    owner = owner instanceof Map ? owner.get(property) : Reflect.get(owner, property);
    return (exposed?.toPlainOnly ? undefined : exposed?.name) ?? property;
  });
}
