import { STATUS_CODES } from 'node:http';

/** Why a request was refused. Each code is explained in docs/errors.md. */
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

/** One value of a request that is not valid. */
export interface ValidationIssue {
  /** The part of the request that holds the value. */
  readonly in: 'body' | 'query' | 'params';
  /** The path to the value, such as `items.0.quantity`. Empty for the part as a whole. */
  readonly path: string;
  /** What is wrong, in the validator's words. */
  readonly message: string;
}

/** What an `ApiError` can tell besides its message. */
export interface ApiErrorDetails {
  /** The versions that a client can ask for, if the version was the problem. */
  readonly supportedVersions?: readonly string[];
  /** The versions that have the route, if the requested version does not. */
  readonly availableIn?: readonly string[];
  /** What is wrong with each value, if validation failed. */
  readonly errors?: readonly ValidationIssue[];
}

/** The body of a refusal: a problem document, as RFC 9457 defines it. */
export interface Problem extends ApiErrorDetails {
  /** The name of the status, such as `Not Found`. */
  readonly title: string;
  /** The HTTP status. */
  readonly status: number;
  /** What went wrong, and what to send instead. For people to read. */
  readonly detail: string;
  /** The reason, such as `version_missing`. For programs to compare. */
  readonly code: string;
}

/**
 * The refusal of a request. Its message says what the client should send instead. The client gets
 * it as a problem document, unless the option `onError` answers.
 *
 * @example
 * createApiRouter({
 *   onError: (error, _req, res) => res.status(error.status).json({ error: error.code }),
 * });
 */
export class ApiError extends Error {
  /** Always `'ApiError'`. */
  override readonly name = 'ApiError';
  /** The HTTP status to answer with. */
  readonly status: number;
  /** The reason, such as `version_missing`. */
  readonly code: ApiErrorCode | (string & {});
  /** The versions that a client can ask for, if the version was the problem. */
  declare readonly supportedVersions?: readonly string[];
  /** The versions that have the route, if the requested version does not. */
  declare readonly availableIn?: readonly string[];
  /** What is wrong with each value, if validation failed. */
  declare readonly errors?: readonly ValidationIssue[];

  constructor(status: number, code: ApiError['code'], message: string, details?: ApiErrorDetails) {
    super(message);
    this.status = status;
    this.code = code;
    Object.assign(this, details);
  }

  /** The problem document that the client gets. */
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
