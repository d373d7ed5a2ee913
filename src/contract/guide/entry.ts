import type { Difference } from '../contract';

/** One thing that a client meets on one route when it moves to another version. */
export interface GuideEntry extends Difference {
  readonly route: string;
  /** The schema that it concerns, if it holds wherever that schema appears. */
  readonly schema?: string | undefined;
  /** The same for the API's clients, where `message` names the app's code or one route's path. */
  readonly forClients?: string | undefined;
  /** Whether `message` names a class of the app. */
  readonly namesCode?: boolean;
}
