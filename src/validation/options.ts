/** class-validator's own options. */
export interface ValidationOptions {
  readonly whitelist?: boolean;
  readonly forbidNonWhitelisted?: boolean;
  readonly forbidUnknownValues?: boolean;
  readonly skipMissingProperties?: boolean;
  readonly skipNullProperties?: boolean;
  readonly skipUndefinedProperties?: boolean;
  readonly stopAtFirstError?: boolean;
  readonly dismissDefaultMessages?: boolean;
  readonly enableDebugMessages?: boolean;
  readonly groups?: string[];
  readonly strictGroups?: boolean;
  readonly always?: boolean;
  readonly validationError?: { readonly target?: boolean; readonly value?: boolean };
}
