import type { SchemaNode } from './nodes';
import type { Shape } from './shape';

/**
 * - `request`: the old schema is sent, and the new one accepts. A new optional field is no break.
 * - `response`: the new schema is sent, and the old one accepts. No new field is a break.
 * - `subset`: JSON Schema's own meaning, with no exception for new fields, and no rule on lost ones.
 * - `rival`: a subset, apart from optional fields that only the accepting side declares.
 */
export type Mode = Side | 'subset' | 'rival';
export type Side = 'request' | 'response';

/** Is all that one side may send accepted by the other? */
export interface Question<T = SchemaNode | Shape> {
  readonly mode: Mode;
  readonly sent: T;
  readonly accepted: T;
}

/** A step into a value: a field's name, or `[]`, `[0]` or `*` for items and for a map's values. */
export type Step = string;

interface Place {
  readonly step?: Step;
  /** The name of the schema that declares the step. */
  readonly owner?: string;
}

/** A difference that is seen without going deeper. */
export interface Note extends Place {
  readonly isBreaking: boolean;
  readonly text: string;
}

/** Something that must hold deeper down. One of the options is enough, and the first is the likeliest. */
export interface Need<T = Question> extends Place {
  readonly options: readonly T[];
  /** What to say in place of the differences that lie deeper. */
  readonly summary?: { readonly unmet: string; readonly met?: string };
}

export type Answer = (Note | Need)[];

export const UNDECIDED = 'the check cannot decide whether that is safe';

export const TOO_COMPLEX: Note = {
  isBreaking: true,
  text: `has changed, and has too many combinations to compare: ${UNDECIDED}`,
};

export function oldAndNew<T>({ mode, sent, accepted }: Question<T>): [old: T, current: T] {
  return mode === 'response' ? [accepted, sent] : [sent, accepted];
}

/** Words what only the sender has, which is a break, or what only the receiver has, which is none. */
export function onlyAt(
  end: 'sent' | 'accepted',
  { mode }: Pick<Question, 'mode'>,
  what: string,
): Note {
  const isNew = (end === 'sent') === (mode === 'response');
  return { isBreaking: end === 'sent', text: `can ${isNew ? 'now' : 'no longer'} be ${what}` };
}
