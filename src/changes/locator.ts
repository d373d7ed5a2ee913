import { isList, unique } from '../support/values';
import { fieldOf, type FieldPath, type Fields, isFields, isIndex } from './fields';

/** Where the objects of a change are, on one side of a route. */
export interface Locator {
  /** As written in the options `request` and `response`, if it goes by those. */
  readonly paths?: readonly FieldPath[];
  /** Equal for locators that find the same objects in a reply, whatever one does to those. */
  readonly place?: unknown;
  /** Each object once. A field whose value is `undefined` counts as missing. */
  find(body: unknown, status?: number): readonly Fields[];
  /**
   * Whether one of the objects stands at `path`, which has the names that hold at this change.
   * `object` is what stands there in `body`, which may be of a newer or an older shape.
   */
  covers(path: FieldPath, object: unknown, body: unknown): boolean;
  /** Whether the object's schema requires the field just after the change, if it knows. */
  requires?(field: FieldPath, object: Fields): boolean | undefined;
  /** Whether the object's schema has the field just before the change, if it knows. */
  hadField?(field: FieldPath, object: Fields): boolean | undefined;
}

/** Stands for each value of a map. */
export const EACH_VALUE = '*';

/** Finds the objects at `paths`. Lists on the way, or at the end, are walked. */
export function pathLocator(paths: readonly FieldPath[]): Locator {
  return {
    paths,
    // An edit at one of several paths may change what lies at another.
    place: paths.length === 1 ? JSON.stringify(paths) : undefined,
    find(body) {
      const found: Fields[] = [];
      for (const path of paths) collect(body, path, 0, found);
      return paths.length > 1 ? unique(found) : found;
    },
    covers: (path, object) => !isList(object) && paths.some((own) => leadsTo(own, path)),
  };
}

function collect(value: unknown, path: FieldPath, depth: number, found: Fields[]): void {
  if (isList(value)) {
    for (const item of value) collect(item, path, depth, found);
  } else if (isFields(value)) {
    const name = path[depth];
    if (name === undefined) found.push(value);
    else if (name !== EACH_VALUE) collect(fieldOf(value, name), path, depth + 1, found);
    else for (const each of Object.values(value)) collect(each, path, depth + 1, found);
  }
}

/** `steps` also has the indexes of lists. A number may as well be the key of a map. */
function leadsTo(path: FieldPath, steps: FieldPath): boolean {
  const [step, ...rest] = steps;
  if (step === undefined) return path.length === 0;
  const isNamed = path[0] === step || path[0] === EACH_VALUE;
  return (isNamed && leadsTo(path.slice(1), rest)) || (isIndex(step) && leadsTo(path, rest));
}
