import type { JsonSchema } from '../support/openapi-types';

/** Whether a schema describes what a client sends, or what it gets. */
export type Direction = 'input' | 'output';

/**
 * What a schema is read for. A parameter is input that lies outside the body. The body of a PATCH
 * is input that no change fills a default into.
 */
export type Form = Direction | 'parameter' | 'patch';

/** Is told, in a sentence, about something that cannot be described. */
export type Report = (gap: string) => void;

export interface DefinitionFacts {
  readonly form: Form;
  /** A class's name, a key in `$defs`, or Zod's `id`. Without one, it stands inline in a document. */
  readonly name?: string | undefined;
  /** The classes, Zod or Valibot schemas, or JSON Schema objects that it stands for. */
  readonly sources: readonly object[];
  /** Only for an edited copy: how many changes to schemas its body has behind it. */
  readonly depth?: number;
  /** For an edited copy: the definition that it goes back to. */
  readonly original?: Definition;
}

const PREFIX = 'lapiv:';

/**
 * One node of the schema graph. Its body is plain JSON Schema that refers to other nodes with
 * `$ref`. It is read on first use, so no chain of schemas makes the stack deep.
 */
export class Definition {
  readonly id: number;
  readonly reference: { readonly $ref: string };
  readonly form: Form;
  readonly name: string | undefined;
  readonly sources: readonly object[];
  readonly isCopy: boolean;
  readonly depth: number;
  /** Itself, unless it is an edited copy. */
  readonly original: Definition;
  /** For an edited copy: the name of the original. */
  readonly copyOf: string | undefined;
  readonly #read: (report: Report) => JsonSchema;
  readonly #gaps: string[] = [];
  #body: JsonSchema | undefined;

  constructor(id: number, facts: DefinitionFacts, read: (report: Report) => JsonSchema) {
    this.id = id;
    this.reference = { $ref: PREFIX + String(id) };
    this.form = facts.form;
    this.name = facts.name;
    this.sources = facts.sources;
    this.isCopy = facts.depth !== undefined;
    this.depth = facts.depth ?? 0;
    this.original = facts.original ?? this;
    this.copyOf = facts.original?.name;
    this.#read = read;
  }

  /** Shared, and never changed. */
  get body(): JsonSchema {
    return this.#load();
  }

  /** What the body leaves out. */
  get gaps(): readonly string[] {
    this.#load();
    return this.#gaps;
  }

  #load(): JsonSchema {
    return (this.#body ??= this.#read((gap) => this.#gaps.push(gap)));
  }
}

/** How much of a schema is read. `changesTo()` has to see parts that a document does without. */
export interface ReadingOptions {
  /** Whether a Valibot schema that offers no JSON Schema is converted all the same. */
  readonly readsValibot?: boolean;
  /** Whether a class's `@Type` and `@Expose` count without a validator, and with a discriminator. */
  readonly followsTypes?: boolean;
  /** For a lock of format 1, which held a `$ref` to an `$id` or an `$anchor` as any value. */
  readonly ignoresIds?: boolean;
}

/** What the reader of one kind of schema needs of the graph. */
export interface Definer extends ReadingOptions {
  readonly direction: Direction;
  /** Reads a schema of any kind, in the same form. */
  describe(source: unknown, report: Report): JsonSchema;
  define(
    facts: Pick<DefinitionFacts, 'name' | 'sources'>,
    read: (report: Report) => JsonSchema,
  ): Definition;
}
