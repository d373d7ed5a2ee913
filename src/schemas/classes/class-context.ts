import type { JsonSchema } from '../../support/openapi-types';
import type { ValidationOptions } from '../../validation/options';
import type { Direction, Report } from '../definition';

export interface ClassContext {
  readonly direction: Direction;
  readonly options: ValidationOptions;
  readonly followsTypes: boolean;
  readonly describe: (type: unknown, options: ValidationOptions) => JsonSchema;
  readonly report: Report;
}
