import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../support/values';
import type { SchemaNode } from './nodes';
import { type Answer, type Mode, type Note, oldAndNew, type Question } from './question';
import { isSame } from './sameness';
import { patternsOf, type Shape } from './shape';
import { allowsAnything, allowsNothing, annotationOf } from './shapes-of';

/** A field of an object, as one side of the exchange sees it. */
interface Field {
  readonly node: SchemaNode;
  readonly isDeclared: boolean;
  readonly isRequired: boolean;
}

const A_TEXT = { type: 'string' };
const HIDING_KEYWORDS: Partial<Record<Mode, string>> = {
  request: 'readOnly',
  response: 'writeOnly',
};

export function compareObjects(question: Question<Shape>): Answer {
  const [old, current] = oldAndNew(question);
  const names = [old, current].flatMap((shape) => [...shape.fieldNames, ...shape.required]);
  const ofFields = unique(names).flatMap((step) => {
    if (isUntouched(old, current, step)) return [];
    const [first, second] = current.fieldNames.has(step) ? [current, old] : [old, current];
    const owner = first.ownerOf(step) ?? second.ownerOf(step);
    return compareField(question, step).map((each) => ({ ...each, step, owner }));
  });
  return [...ofFields, ...compareOtherFields(question), ...compareKeys(question)];
}

/** A client that leaves a value out relies on its default. */
export function compareDefaults(old: SchemaNode, current: SchemaNode): Note[] {
  const [was, is] = [annotationOf(old, 'default'), annotationOf(current, 'default')];
  if (isDeepStrictEqual(was, is)) return [];
  const show = (value: unknown): string => (value === undefined ? 'none' : JSON.stringify(value));
  return [{ isBreaking: true, text: `has default ${show(is)}, was ${show(was)}` }];
}

function isUntouched(old: Shape, current: Shape, name: string): boolean {
  return (
    old.fieldNames.has(name) === current.fieldNames.has(name) &&
    old.required.has(name) === current.required.has(name) &&
    isSame(old.field(name), current.field(name))
  );
}

function compareField(question: Question<Shape>, name: string): Answer {
  const { mode } = question;
  const isExact = mode === 'subset' || mode === 'rival';
  // A new request schema that refuses its own fields is a break, whatever was meant.
  const lenient = mode === 'response' ? [question.sent, question.accepted] : [question.sent];
  const goesByDeclaration = !isExact && lenient.some((shape) => isRefusedByNeighbour(shape, name));
  const read = (shape: Shape): Field =>
    fieldOf(shape, name, goesByDeclaration ? shape.declared(name) : shape.field(name), mode);
  const [sent, accepted] = [read(question.sent), read(question.accepted)];
  const isMissing = accepted.isRequired && !sent.isRequired;
  const ofValue = { options: [{ mode, sent: sent.node, accepted: accepted.node }] };
  const isKnown = ({ isDeclared, isRequired }: Field): boolean => isDeclared || isRequired;

  if (isExact) {
    if (isMissing) return [{ isBreaking: true, text: 'is required' }];
    return mode === 'rival' && !isKnown(sent) && allowsAnything(sent.node) ? [] : [ofValue];
  }

  const [was, is] = oldAndNew({ mode, sent, accepted });
  if (was.isDeclared && !is.isDeclared) return [{ isBreaking: true, text: 'is gone' }];
  if (!isKnown(was)) {
    if (!isKnown(is)) return [];
    if (isMissing) return [{ isBreaking: true, text: 'is new and required' }];
    // In a map, the name was in use before.
    const wasInMap = !allowsAnything(was.node) && !allowsNothing(was.node);
    return [{ isBreaking: false, text: 'is new' }, ...(wasInMap ? [ofValue] : [])];
  }
  const ofPresence = {
    isBreaking: isMissing,
    text: is.isRequired ? 'is now required' : 'is now optional',
  };
  const mayBeLeftOut = mode === 'request' && !was.isRequired && !is.isRequired;
  return [
    ...(was.isRequired === is.isRequired ? [] : [ofPresence]),
    ...(mayBeLeftOut ? compareDefaults(was.node, is.node) : []),
    ofValue,
  ];
}

/**
 * Closed objects under `allOf` refuse each other's fields. Their authors mean an object with the
 * fields of both, and a schema that allows nothing would guard nothing.
 */
function isRefusedByNeighbour(shape: Shape, name: string): boolean {
  return shape.parts.length > 1 && shape.fieldNames.has(name) && allowsNothing(shape.field(name));
}

function fieldOf(shape: Shape, name: string, node: SchemaNode, mode: Mode): Field {
  const keyword = HIDING_KEYWORDS[mode];
  if (keyword && annotationOf(node, keyword) === true)
    return { node: shape.table.nodeOf(false), isDeclared: false, isRequired: false };
  return {
    node,
    isDeclared: shape.fieldNames.has(name) && !allowsNothing(node),
    isRequired: shape.required.has(name),
  };
}

/** The fields that neither side declares: those of a map, and unknown ones. */
function compareOtherFields(question: Question<Shape>): Answer {
  const { mode, sent, accepted } = question;
  const rest = sent.table.allOf(sent.all('additionalProperties'));
  const byPattern = new Map(
    sent.patterns.map((pattern) => [
      pattern,
      sent.table.allOf(sent.parts.map(({ schema }) => patternsOf(schema)[pattern])),
    ]),
  );

  // A name may match any pattern, unless both sides spell that pattern alike.
  const demands = accepted.parts.flatMap(({ schema }) => {
    const patterns = patternsOf(schema);
    const uncovered = [...byPattern].filter(([pattern]) => !Object.hasOwn(patterns, pattern));
    return [
      { senders: [rest, ...uncovered.map(([, node]) => node)], of: schema.additionalProperties },
      ...Object.entries(patterns).map(([pattern, of]) => {
        const twin = byPattern.get(pattern);
        return { senders: twin ? [twin] : [rest, ...byPattern.values()], of };
      }),
    ];
  });
  const answer = demands.flatMap(({ senders, of }): Answer => {
    const node = accepted.table.nodeOf(of);
    if (allowsAnything(node)) return [];
    const possible = senders.filter((each) => !allowsNothing(each));
    if (!allowsNothing(node))
      return possible.map((each) => ({
        step: '*',
        options: [{ mode, sent: each, accepted: node }],
      }));
    if (possible.length === 0) return [];
    if (mode !== 'response') return [{ isBreaking: true, text: 'now refuses unknown fields' }];
    return [{ isBreaking: false, text: 'may now have other fields' }];
  });

  const acceptedRest = accepted.table.allOf(accepted.all('additionalProperties'));
  const isLooser = allowsAnything(acceptedRest)
    ? !allowsAnything(rest)
    : allowsNothing(rest) && !allowsNothing(acceptedRest);
  const text = `now allows ${mode === 'response' ? 'less' : 'more'} in fields that it does not declare`;
  return isLooser ? [...answer, { isBreaking: false, text }] : answer;
}

function compareKeys({ mode, sent, accepted }: Question<Shape>): Answer {
  const [ours, theirs] = [sent, accepted].map((shape) => {
    const written = shape.table.allOf(shape.all('propertyNames'));
    return shape.table.allOf([A_TEXT, written.schema]);
  }) as [SchemaNode, SchemaNode];
  if (isSame(ours, theirs)) return [];
  return [{ step: '(key)', options: [{ mode, sent: ours, accepted: theirs }] }];
}
