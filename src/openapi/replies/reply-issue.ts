// Apart from the validator, so that the public types compile without Ajv.

/** One way in which a reply does not fit its schema. */
export interface ReplyIssue {
  /** Dotted, such as `items.0.quantity`; empty for the body as a whole. */
  readonly path: string;
  /** What the schema asks for there. */
  readonly message: string;
}
