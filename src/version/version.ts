import SemVer from 'semver/classes/semver';
import { ConfigError, show } from '../errors/config-error';
import { isCalendarDay } from '../support/calendar-day';
import { compareText } from '../support/values';

/** A version in a declaration: text, or a whole number. */
export type VersionInput = string | number;

const MAX_LENGTH = 64;
const NUMBERED = /^(\d+(?:\.\d+){0,2})(?:-([a-z][\da-z-]*(?:\.[\da-z-]+)*))?$/i;
const TOO_MANY_DIGITS = /(?:^|\.)\d{16,}(?:\.|$)/;

/** A numbered or dated version. Numbers follow semver's order, and dates come after them. */
export class Version {
  /** As it was written, without a leading `v`. */
  readonly text: string;
  /** The same for all spellings of one version. */
  readonly key: string;
  /** The key without its pre-release. */
  readonly releaseKey: string;
  readonly #semver: SemVer | undefined;
  readonly #release: Version;

  private constructor(text: string, releaseKey: string, preRelease?: string) {
    this.text = text;
    this.releaseKey = releaseKey;
    this.key = preRelease ? `${releaseKey}-${preRelease}` : releaseKey;
    this.#semver = releaseKey.includes('.') ? new SemVer(this.key) : undefined;
    this.#release = preRelease ? new Version(releaseKey, releaseKey) : this;
  }

  /** Reads a client's text. */
  static parse(input: string): Version | undefined {
    const trimmed = input.trim();
    const text = /^v/i.test(trimmed) ? trimmed.slice(1) : trimmed;
    if (text.length > MAX_LENGTH) return undefined;
    if (isCalendarDay(text)) return new Version(text, text);

    const [, digits, label = ''] = NUMBERED.exec(text) ?? [];
    if (digits === undefined) return undefined;
    const numbers = dropLeadingZeros(`${digits}.0.0`.split('.', 3).join('.'));
    const preRelease = dropLeadingZeros(label);
    if (TOO_MANY_DIGITS.test(numbers) || TOO_MANY_DIGITS.test(preRelease)) return undefined;
    return new Version(text, numbers, preRelease);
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

  get isDate(): boolean {
    return this.#semver === undefined;
  }

  get isStable(): boolean {
    return this.#release === this;
  }

  compare(other: Version): number {
    if (this.#semver && other.#semver) return this.#semver.compare(other.#semver);
    if (this.isDate !== other.isDate) return this.isDate ? 1 : -1;
    return compareText(this.key, other.key);
  }

  /** Like `compare`, but a bound without a pre-release counts `3-beta.1` as 3. */
  compareToBound(bound: Version): number {
    return (bound.isStable ? this.#release : this).compare(bound);
  }

  reaches(bound: Version): boolean {
    return this.compareToBound(bound) >= 0;
  }
}

function dropLeadingZeros(dotted: string): string {
  return dotted.replace(/(?<=^|\.)0+(?=\d+(?:\.|$))/g, '');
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
