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
  /** The locator's, unless the step leaves some of its objects out. */
  readonly place: unknown;
  /** Whether it knows by identity which objects an equal change has edited. */
  readonly remembersObjects?: true;
}

export function hasWorkOn(side: Side, change: FieldsChange): boolean {
  return (
    change[side] !== undefined && change.edit[side === 'request' ? 'up' : 'down'] !== undefined
  );
}

/** The step of a change that has work on a side. */
export type StepOf = (change: FieldsChange) => EditStep | undefined;

/** `stepsOn`, on first use. A large API has hundreds of changes on routes that no old client calls. */
export function lazyStepsOn(side: Side, changes: readonly FieldsChange[], ageOf: AgeOf): StepOf {
  let steps: Map<FieldsChange, EditStep> | undefined;
  return (change) =>
    (steps ??= new Map(stepsOn(side, changes, ageOf).map((step) => [step.change, step]))).get(
      change,
    );
}

/** A step for each of `changes` that has work on this side. Both are oldest first. */
export function stepsOn(side: Side, changes: readonly FieldsChange[], ageOf?: AgeOf): EditStep[] {
  const steps = changes.flatMap((change): EditStep | [] => {
    const locator = change[side];
    return locator && hasWorkOn(side, change)
      ? {
          change,
          locator,
          place: locator.place,
          find: (body, status) => locator.find(body, status),
        }
      : [];
  });
  if (!ageOf || steps.length < 2) return steps;

  const narrowed = new Map<EditStep, EditStep>();
  for (const sameAge of groupBy(steps, ({ change }) => ageOf(change)).values()) {
    const hasAppCode = sameAge.some(({ change }) => change.edit.appCode);
    for (const equals of groupsOfEquals(sameAge)) {
      for (const [step, once] of sharingObjects(
        side === 'request' ? equals : equals.toReversed(),
        hasAppCode,
      ))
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
  const isSamePlace =
    theirs && ours ? overlap(theirs, ours) : between.change.schemaName === repeat.change.schemaName;
  if (!isSamePlace || between.change.part !== repeat.change.part) return false;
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
 * Each step leaves out what an earlier one has edited. The app's code between them may have copied
 * the body, so what the earlier one would find now counts too. Between two changes of `changesTo()`,
 * of which there may be hundreds, such code runs only if `hasAppCode`.
 */
function sharingObjects(equals: readonly EditStep[], hasAppCode: boolean): Map<EditStep, EditStep> {
  const editedAt = new WeakMap<object, number>();
  const records = equals.map((step, position) => ({ step, position }));
  const ofRoute = records.filter(({ step }) => step.locator.paths);
  return new Map(
    records.map(({ step, position }) => {
      const rivals = hasAppCode || step.locator.paths ? records : ofRoute;
      const find: EditStep['find'] = (body, status) => {
        const found = step.find(body, status);
        if (found.length === 0) return found;
        const earlier = rivals.filter((each) => each.position < position);
        const theirs = new Set(earlier.flatMap((each) => each.step.find(body, status)));
        const left = found.filter(
          (object) => !theirs.has(object) && (editedAt.get(object) ?? position) >= position,
        );
        for (const object of left) editedAt.set(object, position);
        return left;
      };
      return [step, { ...step, find, place: undefined, remembersObjects: true }];
    }),
  );
}
