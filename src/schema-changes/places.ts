import type { Definition } from '../schemas/definition';
import { ancestorsOf, parentsIn, type SchemaView } from '../schemas/view';
import type { JsonSchema } from '../support/openapi-types';
import { cached, compareText } from '../support/values';
import { type Layout, layoutOf } from './layout';
import { areDistinct, type Candidate, hasClearUnions, variantsOf } from './variants';

export interface Member extends Candidate {
  readonly layout: Layout;
}

/** Two members of a union that a value could both be, of which only the first is to change. */
export interface Ambiguity {
  /** There is no second for `contains`, where any other item may look like the first. */
  readonly members: readonly [Layout, Layout] | readonly [Layout];
  readonly owner: Definition | undefined;
  /** From `owner`, or else from the body, to the union. */
  readonly path: string;
}

/** Where some definitions, the subjects of a change, stand in one view of the graph. */
export class Places {
  readonly view: SchemaView;
  readonly isSubject: (definition: Definition) => boolean;
  /** By `Definition.id`: whether it is a subject, or leads to one. */
  readonly #holds: (boolean | undefined)[] = [];
  readonly #isInspected: (true | undefined)[] = [];
  readonly #vet: ((definition: Definition) => void) | undefined;

  /** `vet` sees each definition that is reached, and may refuse it by throwing. */
  constructor(
    view: SchemaView,
    isSubject: (definition: Definition) => boolean,
    vet?: (definition: Definition) => void,
  ) {
    this.#vet = vet;
    this.view = view;
    this.isSubject = isSubject;
  }

  layoutOf(schema: JsonSchema): Layout {
    return layoutOf(this.view.graph, schema);
  }

  layoutOfBody(definition: Definition): Layout {
    return this.layoutOf(this.view.bodyOf(definition));
  }

  /** Whether a value of this layout is a subject, or may have one inside it. */
  holds(layout: Layout | undefined): boolean {
    for (const definition of layout?.references ?? []) {
      this.#explore(definition);
      if (this.#holds[definition.id]) return true;
    }
    return false;
  }

  /** The members of a union, and of the unions among them, that may be an object or a list. */
  membersOf(union: readonly Layout[]): Member[] {
    const members: Member[] = [];
    const pending = new Set(union);
    for (const layout of pending) {
      const inner = this.#unionBehind(layout);
      for (const each of inner ?? []) pending.add(each);
      const variants = inner ? [] : variantsOf(this.view, layout.schema);
      if (variants.length > 0) members.push({ layout, variants, holds: this.holds(layout) });
    }
    return members;
  }

  /**
   * Goes through what leads from `root` to a subject, except what an earlier call has passed. It
   * tells `meet` of each subject, and stops at the first union that is ambiguous.
   */
  inspect(
    root: Layout,
    meet: (subject: Definition) => void,
    checksUnions: boolean,
  ): Ambiguity | undefined {
    const pending = new Set<Definition>();
    const visit = (layout: Layout, owner?: Definition): Ambiguity | undefined => {
      for (const each of layout.references)
        if (this.#holds[each.id] && !this.#isInspected[each.id]) pending.add(each);
      if (!checksUnions || hasClearUnions(this.view, layout)) return undefined;
      return this.#ambiguityIn(layout, owner);
    };
    for (const definition of root.references) this.#explore(definition);
    let ambiguity = visit(root);
    for (const definition of pending) {
      if (this.isSubject(definition)) meet(definition);
      ambiguity ??= visit(this.layoutOfBody(definition), definition);
    }
    if (!ambiguity) for (const { id } of pending) this.#isInspected[id] = true;
    return ambiguity;
  }

  #ambiguityIn(layout: Layout, owner: Definition | undefined): Ambiguity | undefined {
    if (!this.holds(layout)) return undefined;
    const { someItems } = layout;
    if (someItems && this.holds(someItems)) return { members: [someItems], owner, path: '' };
    for (const union of layout.unions) {
      const members = this.#ambiguousIn(union);
      if (members) return { members, owner, path: '' };
    }
    for (const { step, layout: inner } of layout.inner) {
      const ambiguity = this.#ambiguityIn(inner, owner);
      if (ambiguity) return { ...ambiguity, path: step + ambiguity.path };
    }
    return undefined;
  }

  #explore(start: Definition): void {
    if (this.#holds[start.id] !== undefined) return;
    const children = new Map<Definition, readonly Definition[]>();
    const holders: Definition[] = [];
    const pending = new Set([start]);
    for (const definition of pending) {
      this.#vet?.(definition);
      const { references } = this.layoutOfBody(definition);
      children.set(definition, references);
      if (this.isSubject(definition) || references.some(({ id }) => this.#holds[id]))
        holders.push(definition);
      for (const child of references) if (this.#holds[child.id] === undefined) pending.add(child);
    }
    const holding = holders.length > 0 ? ancestorsOf(holders, parentsIn(children)) : undefined;
    for (const definition of pending)
      this.#holds[definition.id] = holding?.has(definition) ?? false;
  }

  /** The members, if the layout is nothing but a union, or a reference to one. */
  #unionBehind(layout: Layout): readonly Layout[] | undefined {
    const { target, unions, parts, schema } = layout;
    if (parts.length > 0 || (schema.properties ?? schema.required ?? schema.items))
      return undefined;
    if (!target) return unions.length === 1 ? unions[0] : undefined;
    if (unions.length > 0 || this.isSubject(target)) return undefined;
    const body = this.layoutOfBody(target);
    return body.unions.length > 0 || body.target ? [body] : undefined;
  }

  #ambiguousIn(union: readonly Layout[]): [Layout, Layout] | undefined {
    if (!union.some((layout) => this.holds(layout))) return undefined;
    const members = this.membersOf(union);
    for (const one of members) {
      if (!one.holds) continue;
      for (const other of members) {
        if (other === one) continue;
        if (
          !areDistinct(one.variants, other.variants) &&
          !this.#changeAlike(one.layout, other.layout, new Map())
        )
          return [one.layout, other.layout];
      }
    }
    return undefined;
  }

  /** Whether a value changes in the same places, whichever of the two it is taken for. */
  #changeAlike(a: Layout, b: Layout, assumed: Map<Layout, Set<Layout>>): boolean {
    const [one, other] = [this.#unwrapped(a), this.#unwrapped(b)];
    const subjects = [one, other].filter(({ target }) => target && this.isSubject(target));
    if (subjects.length > 0) return subjects.length === 2;
    const assumedAlike = cached(assumed, one, () => new Set());
    if (one === other || assumedAlike.has(other)) return true;
    assumedAlike.add(other);

    const innerOf = ({ inner }: Layout): Layout['inner'] =>
      inner.filter(({ layout }) => this.holds(layout)).sort((x, y) => compareText(x.step, y.step));
    const sizeOf = ({ unions }: Layout): number => this.membersOf(unions.flat()).length;
    const [ours, theirs] = [innerOf(one), innerOf(other)];
    return (
      one.target === other.target &&
      sizeOf(one) === sizeOf(other) &&
      ours.length === theirs.length &&
      ours.every(({ step, layout }, at) => {
        const twin = theirs[at];
        return twin?.step === step && this.#changeAlike(layout, twin.layout, assumed);
      })
    );
  }

  /** Looks behind `nullable`, and behind a reference to anything but a subject. */
  #unwrapped(layout: Layout): Layout {
    const [only, ...others] = this.membersOf([layout]);
    if (!only || others.length > 0) return layout;
    const { target, inner } = only.layout;
    const isBare = target && inner.length === 0 && !this.isSubject(target);
    return isBare ? this.layoutOfBody(target) : only.layout;
  }
}
