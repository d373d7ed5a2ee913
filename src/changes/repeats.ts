import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../support/values';
import type { AgeOf, FieldsChange } from './change';
import { type FieldPath, isSamePath } from './fields';
import type { Locator } from './locator';
import type { ObjectEdit } from './object-edit';

// Two equal changes of the same age apply once to an object.

export type Side = 'request' | 'response' | 'error';

/** A change on one side, with the objects that are left for it. */
export interface EditStep {
  readonly change: FieldsChange;
  readonly find: Locator['find'];
  readonly locator: Locator;
}

/** A step for each of `changes` that has work on this side. Both are oldest first. */
export function stepsOn(side: Side, changes: readonly FieldsChange[], ageOf?: AgeOf): EditStep[] {
  const steps = changes.flatMap((change): EditStep | [] => {
    const locator = change[side];
    const hasWork = change.edit[side === 'request' ? 'up' : 'down'] !== undefined;
    return locator && hasWork
      ? { change, locator, find: (body, status) => locator.find(body, status) }
      : [];
  });
  if (!ageOf || steps.length < 2) return steps;

  const narrowed = new Map<EditStep, EditStep>();
  for (const sameAge of groupBy(steps, ({ change }) => ageOf(change)).values()) {
    for (const equals of groupsOfEquals(sameAge)) {
      for (const [step, once] of sharingObjects(side === 'request' ? equals : equals.toReversed()))
        narrowed.set(step, once);
    }
  }
  return steps.map((step) => narrowed.get(step) ?? step);
}

function groupsOfEquals(steps: readonly EditStep[]): EditStep[][] {
  const groups: [EditStep, ...EditStep[]][] = [];
  const groupsByName = new Map<string, typeof groups>();
  for (const step of steps) {
    const namesakes = groupsByName.get(step.change.name) ?? [];
    const group = namesakes.findLast(([first]) => isEqual(first.change, step.change));
    const since = group ? groups.slice(groups.indexOf(group) + 1) : [];
    if (group && !since.some(([other]) => givesNewWork(other, step))) {
      group.push(step);
    } else {
      const own: [EditStep] = [step];
      groups.push(own);
      groupsByName.set(step.change.name, [...namesakes, own]);
    }
  }
  return groups.filter((group) => group.length > 1);
}

export function isEqual(a: FieldsChange, b: FieldsChange): boolean {
  return (
    a.name === b.name && a.part === b.part && isDeepStrictEqual(a.edit.settings, b.edit.settings)
  );
}

/** In `a → b`, `b → c`, `x → a`, `a → b`, the last is no repeat: it concerns another field. */
function givesNewWork(between: EditStep, repeat: EditStep): boolean {
  const [theirs, ours] = [between.locator.paths, repeat.locator.paths];
  if (!theirs || !ours || !overlap(theirs, ours) || between.change.part !== repeat.change.part)
    return false;
  const { oldFields, newFields } = repeat.change.edit;
  const { edit } = between.change;
  return oldFields.length > 0
    ? overlap(oldFields, onlyIn(edit, 'newFields', 'oldFields'))
    : overlap(newFields, onlyIn(edit, 'oldFields', 'newFields'));
}

type Fieldset = 'oldFields' | 'newFields';

function onlyIn(edit: ObjectEdit, one: Fieldset, other: Fieldset): FieldPath[] {
  return edit[one].filter((path) => !overlap([path], edit[other]));
}

function overlap(a: readonly FieldPath[], b: readonly FieldPath[]): boolean {
  return a.some((one) => b.some((other) => isSamePath(one, other)));
}

/**
 * Each step leaves out what an earlier one has edited. A hook between them may have copied the
 * body, so what the earlier one would find now counts too.
 */
function sharingObjects(equals: readonly EditStep[]): Map<EditStep, EditStep> {
  const records = equals.map((step) => ({ step, edited: new WeakSet() }));
  return new Map(
    records.map(({ step, edited }, position) => {
      const earlier = records.slice(0, position);
      const find: EditStep['find'] = (body, status) => {
        const theirs = new Set(earlier.flatMap((each) => each.step.find(body, status)));
        const left = step
          .find(body, status)
          .filter(
            (object) => !theirs.has(object) && !earlier.some((each) => each.edited.has(object)),
          );
        for (const object of left) edited.add(object);
        return left;
      };
      return [step, { ...step, find }];
    }),
  );
}
