import { type Class, isConstructor } from '../support/classes';
import { cached, isList, isRecord, toList } from '../support/values';
import { type ClassProperty, propertiesOf } from './class-properties';
import type { ValidationOptions } from './options';
import type { Issue } from './schema';

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const BOOLEANS = new Map<unknown, boolean>([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

/** Does for an instance what class-transformer and class-validator leave undone. */
export class ClassShapes {
  readonly #properties = new WeakMap<Class, readonly ClassProperty[]>();
  readonly #options: ValidationOptions;

  constructor(options: ValidationOptions) {
    this.#options = options;
  }

  /** Converts the text of a query or a path to the declared numbers, booleans and lists. */
  convertText(instance: unknown, sent: unknown): void {
    if (isList(instance) && isList(sent)) {
      instance.forEach((item, at) => {
        this.convertText(item, sent[at]);
      });
    }
    if (!isRecord(instance) || !isRecord(sent)) return;

    for (const property of this.#propertiesOf(instance)) {
      const { name } = property;
      if (!Object.hasOwn(sent, name)) continue;
      // @Type(() => Boolean) makes any text true, so a boolean is read from what was sent.
      const isBoolean =
        property.primitive === 'boolean' && toList(sent[name]).every((text) => BOOLEANS.has(text));
      if (property.isNested) this.convertText(instance[name], sent[name]);
      else instance[name] = convert(isBoolean ? sent[name] : instance[name], property);
    }
  }

  /** class-validator passes a list where a nested object is due, and the reverse. */
  misplacedLists(instance: unknown, path: readonly string[] = []): Issue[] {
    if (!isRecord(instance)) return [];
    return this.#propertiesOf(instance).flatMap(
      ({ name, isNested, designType, isList: wantsList }) => {
        const value = instance[name];
        const here = [...path, name];
        if (value === undefined || value === null) return [];
        if (designType === Array && !isList(value))
          return [{ path: here, message: `${name} must be a list` }];
        if (!isNested || typeof value !== 'object' || value instanceof Map || value instanceof Set)
          return [];
        if (!isList(value)) {
          if (wantsList) return [{ path: here, message: `${name} must be a list` }];
          return this.misplacedLists(value, here);
        }
        if (wantsList === false) return [{ path: here, message: `${name} must be an object` }];
        return value.flatMap((item, at) =>
          isList(item)
            ? [{ path: [...here, String(at)], message: `each value in ${name} must be an object` }]
            : this.misplacedLists(item, [...here, String(at)]),
        );
      },
    );
  }

  /** Text that `convertText` could not read, where no decorator may be there to refuse it. */
  unconverted(instance: Record<string, unknown>): Issue[] {
    return this.#propertiesOf(instance).flatMap(({ name, designType, primitive }) => {
      const value = instance[name];
      const isDeclared = designType === Number || designType === Boolean;
      if (!primitive || !isDeclared || value === undefined || value === null) return [];
      return typeof value === primitive
        ? []
        : [{ path: [name], message: `${name} must be a ${primitive}` }];
    });
  }

  #propertiesOf(instance: object): readonly ClassProperty[] {
    const type = (Object.getPrototypeOf(instance) as object | null)?.constructor;
    if (!isConstructor(type)) return [];
    return cached(this.#properties, type, () => propertiesOf(type, this.#options));
  }
}

function convert(value: unknown, { isList: wantsList, primitive }: ClassProperty): unknown {
  // A query cannot tell a list of one from a single value.
  const shaped = wantsList && typeof value === 'string' ? [value] : value;
  const convertItem = (item: unknown): unknown => {
    if (typeof item !== 'string') return item;
    if (primitive === 'boolean') return BOOLEANS.get(item) ?? item;
    return primitive === 'number' && NUMBER.test(item) && Number.isFinite(+item) ? +item : item;
  };
  return isList(shaped) ? shaped.map(convertItem) : convertItem(shaped);
}
