import type { Change, FieldsChange } from '../changes/change';
import { conditionalsOf } from '../changes/schema-edits';
import { schemaContext } from '../operations/schema-context';
import type { Definition, Report } from '../schemas/definition';
import { editObjects } from '../schemas/edit-objects';
import type { Revision, SchemaView } from '../schemas/view';
import type { JsonSchema } from '../support/openapi-types';
import { cached } from '../support/values';
import { withOwnSamples } from './examples';
import type { Roster } from './roster';
import type { Subject } from './subject';

/** One change of a `changesTo()`, under one of its rules. */
export class SchemaChange implements Revision {
  readonly subject: Subject;
  readonly rule: string;
  /** The index of the newest version that the rule matches. */
  readonly age: number;
  readonly change: FieldsChange;
  readonly #roster: Roster;
  /** By the view just before the change. */
  readonly #obstacles = new WeakMap<SchemaView, Map<Definition, string>>();

  constructor(facts: Pick<SchemaChange, 'subject' | 'rule' | 'age' | 'change'>, roster: Roster) {
    this.subject = facts.subject;
    this.rule = facts.rule;
    this.age = facts.age;
    this.change = facts.change;
    this.#roster = roster;
  }

  get label(): string {
    return this.subject.label;
  }

  readonly concerns = (definition: Definition): boolean => {
    const { form } = definition;
    if (form === 'parameter' || !this.change[form === 'output' ? 'response' : 'request'])
      return false;
    return this.#roster.subjectsOf(definition).has(this.subject);
  };

  undo(definition: Definition, view: SchemaView, report: Report): JsonSchema {
    const { newer } = view;
    const context = schemaContext(newer, {
      side: definition.form === 'output' ? 'reply' : 'request',
      purpose: 'document',
      isPatch: definition.form === 'patch',
      isBySchema: true,
      report,
      unworkable: (reason) =>
        cached(this.#obstacles, view, () => new Map()).set(definition, reason),
    });
    const edit = (object: JsonSchema): JsonSchema =>
      withOwnSamples(this.change.edit.oldSchema(object, context), object, this.change.edit);
    const conditionals = conditionalsOf(this.change.edit, context);
    const options = { entersLists: false, into: view, skips: this.concerns, conditionals };
    return editObjects(newer, newer.bodyOf(definition), edit, options);
  }

  /** Why the change can never work on a definition. `older` is the view just before the change. */
  obstacleOf(definition: Definition, older: SchemaView): string | undefined {
    older.bodyOf(definition);
    return this.#obstacles.get(older)?.get(definition);
  }

  toString(): string {
    return `${this.change.name} in ${String(this.subject)}`;
  }
}

/** A change of `changesTo()` among the changes of one route. */
export interface LocatedChange extends FieldsChange {
  readonly schemaChange: SchemaChange;
}

export function schemaChangeOf(change: Change): SchemaChange | undefined {
  return (change as Partial<LocatedChange>).schemaChange;
}
