/** The options of class-validator, for the schemas that are classes. */
export interface ValidationOptions {
  /** Removes the properties that have no decorator of class-validator. Default: `true`. */
  readonly whitelist?: boolean;
  /** Refuses such properties, where `whitelist` would remove them. */
  readonly forbidNonWhitelisted?: boolean;
  /** Refuses an object whose class has no checks. Default: `true`, if the schema has any. */
  readonly forbidUnknownValues?: boolean;
  /** Does not check a property that is `null` or `undefined`. */
  readonly skipMissingProperties?: boolean;
  /** Does not check a property that is `null`. */
  readonly skipNullProperties?: boolean;
  /** Does not check a property that is `undefined`. */
  readonly skipUndefinedProperties?: boolean;
  /** Reports only the first failed check of each property. */
  readonly stopAtFirstError?: boolean;
  /** Leaves out class-validator's own messages. */
  readonly dismissDefaultMessages?: boolean;
  /** Lets class-validator print warnings to the console. */
  readonly enableDebugMessages?: boolean;
  /** Runs only the checks of these groups. */
  readonly groups?: string[];
  /** If `groups` is empty or not given, skips the checks that belong to a group. */
  readonly strictGroups?: boolean;
  /** The default for the decorators' option `always`, which runs a check in every group. */
  readonly always?: boolean;
  /** What class-validator's own error objects hold. A client never gets those objects. */
  readonly validationError?: {
    /** Whether they hold the object that was checked. */
    readonly target?: boolean;
    /** Whether they hold the value that failed. */
    readonly value?: boolean;
  };
}
