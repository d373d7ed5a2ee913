import { ConfigError } from '../errors/config-error';
import { type ApiVersion, toApiVersion } from './api-version';
import { Version } from './version';

export interface KnownVersion {
  /** Its place among the known versions, and so in every list that is kept by version. */
  readonly index: number;
  readonly version: Version;
  readonly text: string;
  readonly apiVersion: ApiVersion;
}

/** The versions that an API serves, oldest first. */
export class KnownVersions {
  readonly all: readonly KnownVersion[];
  readonly #stable: readonly KnownVersion[];
  readonly #bySpelling = new Map<string, KnownVersion>();
  readonly #byLowerCaseKey = new Map<string, Version>();

  /** Of two spellings of one version, the first is kept. */
  constructor(versions: readonly Version[]) {
    const distinct = new Map(versions.toReversed().map((version) => [version.key, version]));
    this.all = [...distinct.values()]
      .sort((a, b) => a.compare(b))
      .map((version, index) => ({
        index,
        version,
        text: version.text,
        apiVersion: toApiVersion(version),
      }));
    this.#stable = this.all.filter(({ version }) => version.isStable);
    for (const known of this.all) {
      this.#bySpelling.set(known.text, known).set(known.version.key, known);
      this.#byLowerCaseKey.set(known.version.key.toLowerCase(), known.version);
    }
  }

  /** The version that was declared with this text, or has it as its key. */
  spelled(text: string): KnownVersion | undefined {
    return this.#bySpelling.get(text);
  }

  /** Reads a client's text. Most clients send a declared spelling, which takes no work. */
  parse(text: string): Version | undefined {
    const version = this.spelled(text)?.version ?? Version.parse(text);
    if (!version || this.find(version)) return version;
    // Media types lose their case, and `3-rc.1` must not round down past a declared `3-RC.1`.
    return this.#byLowerCaseKey.get(version.key.toLowerCase()) ?? version;
  }

  find(version: Version): KnownVersion | undefined {
    return this.#bySpelling.get(version.key);
  }

  /** The known version that the app's own code names. */
  require(input: unknown, place: string): KnownVersion {
    const version = Version.declared(input, place);
    const known = this.find(version);
    if (known) return known;
    throw new ConfigError(
      'version_unknown',
      `The API has no version '${version.text}'. Give ${place} one of: ${textsOf(this.all).join(', ')}.`,
    );
  }

  /** The newest stable version below this one. A date never rounds to a number. */
  roundDown(version: Version): KnownVersion | undefined {
    let low = 0;
    let high = this.#stable.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#stable[middle]?.version.compare(version) ?? 0) < 0) low = middle + 1;
      else high = middle;
    }
    const below = this.#stable[low - 1];
    return below?.version.isDate === version.isDate ? below : undefined;
  }
}

export function textsOf(versions: readonly KnownVersion[]): string[] {
  return versions.map(({ text }) => text);
}
