import { Calendar } from '../lifecycle/calendar';
import {
  createDeprecationHeaders,
  type DeprecationHeaders,
} from '../lifecycle/deprecation-headers';
import type { Policy } from '../lifecycle/policy';
import { type KnownVersion, KnownVersions } from '../version/known-versions';
import type { Version } from '../version/version';
import type { Settings } from './settings';

/** The known versions, with the lifecycle of each. */
export class VersionTable extends KnownVersions {
  readonly calendar: Calendar;
  readonly #policies: readonly (Policy | undefined)[];
  readonly #deprecations: readonly (DeprecationHeaders | undefined)[];
  readonly #legacyHeaders: boolean;

  constructor(versions: readonly Version[], { policies, legacyHeaders }: Settings) {
    super(versions);
    this.#legacyHeaders = legacyHeaders;
    this.#policies = this.all.map(({ version }) => policies.get(version.key));
    this.#deprecations = this.#policies.map(
      (policy) => policy && createDeprecationHeaders([policy], legacyHeaders),
    );
    this.calendar = new Calendar(this.all, this.#policies);
  }

  policyOf({ index }: KnownVersion): Policy | undefined {
    return this.#policies[index];
  }

  deprecationOf({ index }: KnownVersion): DeprecationHeaders | undefined {
    return this.#deprecations[index];
  }

  /** The headers in each version for a route that has a policy of its own. */
  deprecationsWith(own: Policy): DeprecationHeaders[] {
    const alone = createDeprecationHeaders([own], this.#legacyHeaders);
    return this.#policies.map((policy) =>
      policy ? createDeprecationHeaders([own, policy], this.#legacyHeaders) : alone,
    );
  }
}
