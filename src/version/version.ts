import SemVer from 'semver/classes/semver';
import { ConfigError, show } from '../errors/config-error';
import { readSpelling, type VersionParts } from './spelling';

/** A version in your code: text such as `'2.1'` or `'2026-03-01'`, or a whole number. */
export type VersionInput = string | number;

const MAX_LENGTH = 64;

/** A numbered or dated version. Numbers follow semver's order, and dates come after them. */
export class Version {
  /** As it was written, without a leading `v`. */
  readonly text: string;
  /** The same for all spellings of one version. */
  readonly key: string;
  /** The key without its pre-release. */
  readonly releaseKey: string;
  readonly isDate: boolean;
  /** Orders versions of one kind. A date's year, month and day are its three numbers. */
  readonly #semver: SemVer;
  readonly #release: Version;

  private constructor(text: string, { release, preRelease, isDate }: VersionParts) {
    const suffix = preRelease && `-${preRelease}`;
    this.text = text;
    this.releaseKey = release;
    this.key = release + suffix;
    this.isDate = isDate;
    this.#semver = new SemVer(release.split(/[.-]/).map(Number).join('.') + suffix);
    this.#release = preRelease ? new Version(release, { release, preRelease: '', isDate }) : this;
  }

  /** Reads a client's text. */
  static parse(input: string): Version | undefined {
    const trimmed = input.trim();
    const text = /^v/i.test(trimmed) ? trimmed.slice(1) : trimmed;
    const parts = text.length > MAX_LENGTH ? undefined : readSpelling(text);
    return parts && new Version(text, parts);
  }

  /** Reads a version in the app's own code. `place` names it in the error. */
  static declared(input: unknown, place: string): Version {
    // A fraction is refused because 1.10 and 1.1 are one number, but two versions.
    const isReadable = typeof input === 'string' || Number.isInteger(input);
    const version = isReadable ? Version.parse(String(input)) : undefined;
    if (version) return version;
    throw new ConfigError(
      'version_invalid',
      `${show(input)} in ${place} is not a version. Write a whole number, or text such as '2', '2.1', '3-beta.1' or '2026-03-01'.`,
    );
  }

  get isStable(): boolean {
    return this.#release === this;
  }

  compare(other: Version): number {
    if (this.isDate !== other.isDate) return this.isDate ? 1 : -1;
    return this.#semver.compare(other.#semver);
  }

  /** Like `compare`, but a bound without a pre-release counts `3-beta.1` as 3. */
  compareToBound(bound: Version): number {
    return (bound.isStable ? this.#release : this).compare(bound);
  }

  /** Whether code of this version may serve `requested`. A pre-release's serves only its own kind. */
  mayServe(requested: Version): boolean {
    if (this.compare(requested) > 0) return false;
    return this.isStable || (!requested.isStable && this.releaseKey === requested.releaseKey);
  }

  reaches(bound: Version): boolean {
    return this.compareToBound(bound) >= 0;
  }
}

/** Refuses two spellings of one version in the same list. */
export function checkDistinct(versions: readonly Version[], place: string): void {
  const seen = new Map<string, Version>();
  for (const version of versions) {
    const twin = seen.get(version.key);
    if (twin) {
      throw new ConfigError(
        'version_duplicate',
        `${place} lists one version twice, as '${twin.text}' and '${version.text}'. Remove one of them.`,
      );
    }
    seen.set(version.key, version);
  }
}
