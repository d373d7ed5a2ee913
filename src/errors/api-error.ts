import { STATUS_CODES } from 'node:http';

/** Each code has an entry in docs/errors.md. */
export type ApiErrorCode =
  | 'body_invalid'
  | 'reply_invalid'
  | 'route_not_in_version'
  | 'route_sunset'
  | 'validation_failed'
  | 'version_ambiguous'
  | 'version_malformed'
  | 'version_missing'
  | 'version_sunset'
  | 'version_unsupported';

export interface ValidationIssue {
  readonly in: 'body' | 'query' | 'params';
  /** Dotted, such as `items.0.quantity`; empty for the value as a whole. */
  readonly path: string;
  readonly message: string;
}

export interface ApiErrorDetails {
  readonly supportedVersions?: readonly string[];
  readonly availableIn?: readonly string[];
  readonly errors?: readonly ValidationIssue[];
}

/** An RFC 9457 problem document. */
export interface Problem extends ApiErrorDetails {
  readonly title: string;
  readonly status: number;
  readonly detail: string;
  readonly code: string;
}

/** The refusal of a request. Its message says what the client should send instead. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly status: number;
  readonly code: ApiErrorCode | (string & {});
  declare readonly supportedVersions?: readonly string[];
  declare readonly availableIn?: readonly string[];
  declare readonly errors?: readonly ValidationIssue[];

  constructor(status: number, code: ApiError['code'], message: string, details?: ApiErrorDetails) {
    super(message);
    this.status = status;
    this.code = code;
    Object.assign(this, details);
  }

  toJSON(): Problem {
    const { status, code, message, supportedVersions, availableIn, errors } = this;
    return {
      title: STATUS_CODES[status] ?? 'Error',
      status,
      detail: message,
      code,
      ...(supportedVersions && { supportedVersions }),
      ...(availableIn && { availableIn }),
      ...(errors && { errors }),
    };
  }
}

export function validationFailed(errors: readonly ValidationIssue[]): ApiError {
  const detail = 'The request is not valid. Correct what is listed in errors.';
  return new ApiError(422, 'validation_failed', detail, { errors });
}
