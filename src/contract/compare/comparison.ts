import { cached } from '../../support/values';
import { compareShapes } from './compare-shapes';
import { compareUnions } from './compare-unions';
import type { SchemaNode } from './nodes';
import {
  type Answer,
  type Need,
  type Note,
  type Question,
  type Side,
  TOO_COMPLEX,
} from './question';
import { isSame } from './sameness';
import { Shape } from './shape';

/** A question with its answer. Pairs form a graph, with cycles where the schemas have them. */
export interface Pair {
  readonly question: Question;
  readonly notes: Note[];
  readonly needs: Need<Pair>[];
  readonly parents: Pair[];
  /** Whether nothing in it, or below it, is a break. */
  holds: boolean;
}

/** How many pairs one comparison may open whose nodes have each been compared before. */
const MAX_REPEATS = 20_000;

/** Compares schemas, each pair of nodes once, however many routes and paths lead to it. */
export class Comparison {
  readonly #pairs = new Map<string, Pair>();
  readonly #seen = new Set<string>();
  #repeats = 0;

  /** Undefined if the two are the same. */
  compare(old: SchemaNode, current: SchemaNode, mode: Side): Pair | undefined {
    if (isSame(old, current)) return undefined;
    const [sent, accepted] = mode === 'request' ? [old, current] : [current, old];
    const fresh: Pair[] = [];
    const root = this.#pairOf({ mode, sent, accepted }, fresh);
    // The list grows as it is read, so that a long chain of schemas needs no deep stack.
    for (const pair of fresh) this.#open(pair, fresh);
    settle(fresh);
    return root;
  }

  #pairOf(question: Question, fresh: Pair[]): Pair {
    const { mode, sent, accepted } = question;
    return cached(this.#pairs, [mode, sent.id, accepted.id].join(), () => {
      const pair = { question, notes: [], needs: [], parents: [], holds: true };
      fresh.push(pair);
      return pair;
    });
  }

  #open(pair: Pair, fresh: Pair[]): void {
    for (const item of this.#answer(pair.question)) {
      if ('text' in item) pair.notes.push(item);
      else if (!item.options.some(isTrivial)) {
        const options = item.options.map((question) => this.#pairOf(question, fresh));
        for (const option of options) option.parents.push(pair);
        pair.needs.push({ ...item, options });
      }
    }
  }

  #answer(question: Question): Answer {
    if (this.#isRepeat(question) && ++this.#repeats > MAX_REPEATS) return [TOO_COMPLEX];
    return isAboutShapes(question)
      ? compareShapes(question)
      : compareUnions(question as Question<SchemaNode>);
  }

  /** Pairs with a node that is met for the first time are no more than there are nodes. */
  #isRepeat({ mode, sent, accepted }: Question): boolean {
    const isNew = [sent, accepted].map((each) => {
      const key = `${mode} ${String(each.id)}`;
      const parts = each instanceof Shape ? each.parts : [each];
      const isFirst = !this.#seen.has(key) && !parts.some((part) => part.table.isDerived(part));
      this.#seen.add(key);
      return isFirst;
    });
    return !isNew.includes(true);
  }
}

export function isMet({ options }: Need<Pair>): boolean {
  return options.some((option) => option.holds);
}

/** Each pair holds until a break is traced to it, so that a cycle without a break holds. */
function settle(pairs: readonly Pair[]): void {
  const broken = pairs.filter(
    ({ notes, needs }) => notes.some((note) => note.isBreaking) || !needs.every(isMet),
  );
  for (const pair of broken) pair.holds = false;
  for (const { parents } of broken) {
    for (const parent of parents) {
      if (!parent.holds || parent.needs.every(isMet)) continue;
      parent.holds = false;
      broken.push(parent);
    }
  }
}

function isAboutShapes(question: Question): question is Question<Shape> {
  return question.sent instanceof Shape;
}

function isTrivial({ sent, accepted }: Question): boolean {
  return !(sent instanceof Shape || accepted instanceof Shape) && isSame(sent, accepted);
}
