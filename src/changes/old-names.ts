import { cached, escapeRegExp } from '../support/values';
import type { Issue } from '../validation/schema';
import { isFieldChange } from './field-change';
import { forEachObject, moveField } from './field-edit';
import type { ChangeSet } from './change-set';

interface Rename {
  readonly at: readonly string[];
  readonly old: string;
  readonly current: string;
  readonly word: RegExp;
}

/**
 * Puts what a validator says about a body into the names that the client sent. This happens before
 * the `error` hooks, since one of them may flatten the errors into a form that we cannot read.
 */
class OldNames {
  readonly #renames: readonly Rename[];

  constructor({ outbound }: ChangeSet) {
    this.#renames = outbound.flatMap((change) => {
      if (!isFieldChange(change) || change.edit.kind !== 'renamed') return [];
      const { old, current } = change.edit;
      const word = mentionOf(current);
      return change.requestPath ? [{ at: change.requestPath, old, current, word }] : [];
    });
  }

  get isEmpty(): boolean {
    return this.#renames.length === 0;
  }

  translate(finding: Issue): Issue {
    return this.#renames.reduce(translateOne, finding);
  }

  /** Renames, in place, inside a copy of the part of the body that lies at `path`. */
  restore(value: unknown, path: readonly string[]): void {
    let finding: Issue = { path, message: '' };
    for (const rename of this.#renames) {
      const here = finding.path.filter(isFieldName);
      if (here.every((name, depth) => name === rename.at[depth])) {
        forEachObject(value, rename.at.slice(here.length), (object) => {
          moveField(object, rename.current, rename.old);
        });
      }
      finding = translateOne(finding, rename);
    }
  }
}

const byRelease = new WeakMap<ChangeSet, OldNames>();

export function oldNamesOf(changeSet: ChangeSet): OldNames {
  return cached(byRelease, changeSet, () => new OldNames(changeSet));
}

function translateOne(finding: Issue, { at, old, current, word }: Rename): Issue {
  const { path, message } = finding;
  const places = [...path.keys()].filter((place) => isFieldName(path[place] ?? ''));
  const place = places[at.length];
  const isAffected = [...at, current].every((name, depth) => name === path[places[depth] ?? -1]);
  if (place === undefined || !isAffected) return finding;
  // A message names the last field of its path.
  const isLast = places.length === at.length + 1;
  return {
    path: path.with(place, old),
    message: isLast ? message.replace(word, () => old) : message,
  };
}

/** A name that is also a word, such as `email`, counts only where validators put a field's name. */
function mentionOf(name: string): RegExp {
  const before = /^[a-z]+$/.test(name) ? `(?<=^|["'\`]|each value in |property )` : '(?<![\\w$])';
  return new RegExp(`${before}${escapeRegExp(name)}(?![\\w$])`);
}

function isFieldName(step: string): boolean {
  return !/^\d+$/.test(step);
}
