import { parseRule } from './rule';
import { Version, type VersionInput } from './version';

/**
 * The version that a request is served as: `req.apiVersion`.
 *
 * @example
 * if (req.apiVersion.isAtLeast('2')) user.avatar = avatarOf(user);
 */
export interface ApiVersion {
  /** Whether this is `version` or a newer one. A pre-release such as `3-beta.1` counts as 3. */
  isAtLeast(version: VersionInput): boolean;
  /** Whether this is older than `version`. The opposite of `isAtLeast()`. */
  isBelow(version: VersionInput): boolean;
  /** Whether this version matches a rule, such as `'>=2 <4'`. */
  satisfies(rule: string): boolean;
  /** The version as you declared it, without a `v`. */
  toString(): string;
  /** The same as `toString()`, so that the version is text in JSON. */
  toJSON(): string;
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- how Express lets us extend Request
  namespace Express {
    interface Request {
      /**
       * The served version, on a route declared in `lapiv()`. Although its type does not say so, it
       * is `undefined` on a plain route, and in middleware that runs before a versioned route has
       * matched. Write `req.apiVersion?.…` there.
       */
      apiVersion: ApiVersion;
    }
  }
}

/** Frozen, because all requests of a version share it. */
export function toApiVersion(version: Version): ApiVersion {
  return Object.freeze<ApiVersion>({
    isAtLeast: (bound) => version.reaches(Version.declared(bound, 'isAtLeast()')),
    isBelow: (bound) => !version.reaches(Version.declared(bound, 'isBelow()')),
    satisfies: (rule) => parseRule(rule)(version),
    toString: () => version.text,
    toJSON: () => version.text,
  });
}
