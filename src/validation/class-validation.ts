import type * as ClassTransformer from 'class-transformer';
import type { ValidationError } from 'class-validator';
import type { Class } from '../support/classes';
import { loadPeer } from '../support/peers';
import { isList, isRecord, mapValues, omit } from '../support/values';
import { loadClassValidator, propertiesOf } from './class-properties';
import type { ValidationOptions } from './options';
import { ClassShapes } from './class-shape';
import type { Issue, RequestPart, Validator, ValidationResult } from './schema';

export function classValidator(
  type: Class,
  part: RequestPart,
  given: ValidationOptions,
): Validator {
  const { validate } = loadClassValidator();
  const { plainToInstance } = loadPeer(
    'class-transformer',
    'A validation class',
  ) as typeof ClassTransformer;
  // class-validator would refuse every instance of a class without properties as "unknown".
  const forbidUnknownValues = propertiesOf(type, given).length > 0;
  const options = { whitelist: true, forbidUnknownValues, ...given };
  const shapes = new ClassShapes(options);
  const isText = part !== 'body';

  const check = async (sent: unknown = {}): Promise<ValidationResult> => {
    if (!isRecord(sent) || Buffer.isBuffer(sent)) {
      return { value: sent, findings: [{ path: [], message: 'must be an object' }] };
    }
    const value = plainToInstance(
      type as new () => Record<string, unknown>,
      withoutConstructors(sent),
    );
    if (isText) shapes.convertText(value, sent);

    const theirs = findingsOf(await validate(value, options), []);
    const refused = new Set(theirs.map(({ path }) => path.join('.')));
    const ours = [...shapes.misplacedLists(value), ...(isText ? shapes.unconverted(value) : [])];
    return {
      value,
      findings: [...theirs, ...ours.filter(({ path }) => !refused.has(path.join('.')))],
    };
  };
  return (sent) =>
    check(sent).catch((error: unknown) => {
      // Conversions and some validators throw on a value that they did not expect.
      if (!(error instanceof TypeError || error instanceof URIError)) throw error;
      return { value: sent, findings: [{ path: [], message: 'has a value of the wrong type' }] };
    });
}

/** class-transformer drops a key named `constructor`, but first takes its value for a class. */
function withoutConstructors(value: unknown): unknown {
  if (isList(value)) return value.map(withoutConstructors);
  if (!isRecord(value) || ![Object.prototype, null].includes(Object.getPrototypeOf(value) as null))
    return value;
  return mapValues(omit(value, ['constructor']), withoutConstructors);
}

function findingsOf(
  errors: readonly Partial<ValidationError>[],
  parent: readonly string[],
): Issue[] {
  return errors.flatMap(({ property, constraints = {}, children = [] }) => {
    const path = property === undefined ? parent : [...parent, property];
    const own = Object.values(constraints).map((message) => ({ path, message }));
    return [...own, ...findingsOf(children, path)];
  });
}
