import type { FieldsChange } from '../../changes/change';
import type { FieldPath } from '../../changes/fields';
import type { ObjectEdit } from '../../changes/object-edit';
import {
  breaking,
  compatible,
  type GuideNames,
  movedWording,
  type Wording,
} from '../../changes/wording';
import { groupBy, unique } from '../../support/values';

/** What happens to one field between two versions, by one ready-made change or by a chain of them. */
export interface Story {
  /** Undefined if the changes cancel each other out. */
  readonly wording: Wording | undefined;
  readonly changes: readonly FieldsChange[];
  readonly side: Side;
  /** The field in either version: from the top of the body, or from the changed schema. */
  readonly fields: readonly FieldPath[];
}

export type Side = 'response' | 'error' | 'request' | 'query';

/** A change as a client passes it, on one side of a route. */
interface Stage {
  readonly change: FieldsChange;
  /** Where the objects are. It is empty for a change to a schema. */
  readonly places: readonly FieldPath[];
  readonly before: FieldPath | undefined;
  readonly after: FieldPath | undefined;
  readonly tell: ObjectEdit['ended'];
}

const SIDES: readonly Side[] = ['response', 'error', 'request', 'query'];

/** Both lists are oldest first. A client leaves the `ended` changes behind, and meets the `begun`. */
export function storiesOf(ended: readonly FieldsChange[], begun: readonly FieldsChange[]): Story[] {
  return SIDES.flatMap((side) => {
    const stages = [
      ...ended.flatMap((change) => stageOf(change, side, true)),
      ...begun.toReversed().flatMap((change) => stageOf(change, side, false)),
    ];
    const bySchema = groupBy(stages, ({ change }) => change.schemaName);
    return [...bySchema.values()].flatMap((each) => tell(each, side));
  });
}

function stageOf(change: FieldsChange, side: Side, hasEnded: boolean): Stage[] {
  const isOtherPart = side !== 'response' && (side === 'query') !== (change.part === 'query');
  const locator = isOtherPart ? undefined : change[side === 'query' ? 'request' : side];
  if (!locator) return [];
  const { edit } = change;
  const [[old], [current]] = [edit.oldFields, edit.newFields];
  const places = locator.paths ?? [];
  if (hasEnded) return [{ change, places, before: old, after: current, tell: edit.ended }];
  return [{ change, places, before: current, after: old, tell: edit.begun ?? reversed(edit) }];
}

/** The wording for a client that moves to an older version. */
function reversed({ name, move, oldFields, newFields }: ObjectEdit): ObjectEdit['ended'] {
  const [old, current] = [oldFields[0]?.join('.'), newFields[0]?.join('.')];
  return (names) => {
    if (move)
      return movedWording(names.old(move.current.join('.')), names.current(move.old.join('.')));
    if (current && !old) return breaking(`the field ${names.old(current)} is gone`);
    if (old && !current) return compatible(`the field ${names.current(old)} is new`);
    return breaking(`${name} now applies`);
  };
}

function tell(stages: readonly Stage[], side: Side): Story[] {
  return chainsOf(stages).map((chain) => {
    const [first] = chain;
    const last = chain.at(-1) ?? first;
    // A removal speaks for its chain. Otherwise the first change does, in the names of both ends.
    const speaker = last.after || !last.before ? first : last;
    const at = stages.indexOf(speaker);
    const inOld = (path: FieldPath): FieldPath =>
      stages.slice(0, at).reduceRight((each, stage) => moved(each, stage, 'after', 'before'), path);
    const inNew = (path: FieldPath): FieldPath =>
      stages.slice(at + 1).reduce((each, stage) => moved(each, stage, 'before', 'after'), path);

    const [place = []] = speaker.places.length === 1 ? speaker.places : [];
    const names: GuideNames = {
      old: (field) => inOld([...place, ...field.split('.')]).join('.'),
      current: (field) => inNew([...place, ...field.split('.')]).join('.'),
    };
    const [origins, ends] = [
      pathsOf(speaker, 'before').map(inOld),
      pathsOf(speaker, 'after').map(inNew),
    ];
    const cancelsOut =
      chain.length > 1 &&
      (first.before && last.after
        ? String(origins) === String(ends)
        : !first.before && !last.after);
    const { impact, message } = speaker.tell(names);
    const where = side === 'query' ? ['the query'] : [];
    if (speaker.places.length > 1)
      where.push(...speaker.places.map((path) => inNew(path).join('.') || 'the body itself'));
    return {
      wording: cancelsOut
        ? undefined
        : { impact, message: where.length > 0 ? `${message} (in ${where.join(', ')})` : message },
      changes: unique(chain.map(({ change }) => change)),
      side,
      fields: [...origins, ...ends],
    };
  });
}

/** Joins the changes that add, move and remove one field. Any other change stands alone. */
function chainsOf(stages: readonly Stage[]): [Stage, ...Stage[]][] {
  const chains: [Stage, ...Stage[]][] = [];
  let open: { chain: Stage[]; now: FieldPath[] }[] = [];
  for (const stage of stages) {
    const relocates = String(stage.before) !== String(stage.after);
    const from = JSON.stringify(pathsOf(stage, 'before'));
    const previous = relocates ? open.find(({ now }) => JSON.stringify(now) === from) : undefined;
    open = open
      .filter((each) => each !== previous)
      .map(({ chain, now }) => ({
        chain,
        now: now.map((path) => moved(path, stage, 'before', 'after')),
      }));
    const chain: [Stage, ...Stage[]] = [stage];
    if (previous) previous.chain.push(stage);
    else chains.push(chain);
    if (relocates && stage.after)
      open.push({ chain: previous?.chain ?? chain, now: pathsOf(stage, 'after') });
  }
  return chains;
}

function pathsOf(stage: Stage, end: 'before' | 'after'): FieldPath[] {
  const field = stage[end];
  if (!field) return [];
  return stage.places.length === 0 ? [field] : stage.places.map((place) => [...place, ...field]);
}

/** Where a path is at the other end of a stage. */
function moved(
  path: FieldPath,
  stage: Stage,
  from: 'before' | 'after',
  to: typeof from,
): FieldPath {
  const starts = pathsOf(stage, from);
  const at = starts.findIndex((start) => startsWith(path, start));
  const [start, end] = [starts[at], pathsOf(stage, to)[at]];
  return start && end ? [...end, ...path.slice(start.length)] : path;
}

export function startsWith(path: FieldPath, start: FieldPath): boolean {
  return start.every((step, at) => path[at] === step);
}
