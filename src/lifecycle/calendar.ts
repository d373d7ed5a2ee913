import { unique } from '../support/values';
import { type KnownVersion, textsOf } from '../version/known-versions';
import type { Policy } from './policy';

/** The state of all versions, from one date in their policies to the next. */
export interface Era {
  readonly start: number;
  readonly supported: readonly KnownVersion[];
  /** The newest stable version that is not sunset. */
  readonly latest: KnownVersion | undefined;
  readonly supportedHeader: string;
  readonly deprecatedHeader: string;
}

/** Works out every era at start-up, so that a request only looks one up. */
export class Calendar {
  readonly #first: Era;
  readonly #later: readonly Era[];

  /** `policies` is kept by version. */
  constructor(versions: readonly KnownVersion[], policies: readonly (Policy | undefined)[]) {
    const eraFrom = (start: number): Era => {
      const isPast = (known: KnownVersion, date: 'deprecatedAt' | 'sunsetAt'): boolean =>
        (policies[known.index]?.[date] ?? Infinity) <= start;
      const supported = versions.filter((known) => !isPast(known, 'sunsetAt'));
      const deprecated = supported.filter((known) => isPast(known, 'deprecatedAt'));
      return {
        start,
        supported,
        latest: supported.findLast(({ version }) => version.isStable),
        supportedHeader: textsOf(supported).join(', '),
        deprecatedHeader: textsOf(deprecated).join(', '),
      };
    };
    const dates = policies.flatMap((policy) =>
      policy ? [policy.deprecatedAt, policy.sunsetAt] : [],
    );
    this.#first = eraFrom(-Infinity);
    this.#later = unique(dates.filter(Number.isFinite))
      .sort((a, b) => a - b)
      .map(eraFrom);
  }

  at(now: number): Era {
    return this.#later.findLast(({ start }) => start <= now) ?? this.#first;
  }
}
