import type { Side } from '../changes/repeats';
import { ConfigError } from '../errors/config-error';
import type { Definition } from '../schemas/definition';
import type { Bodies } from './bodies';
import type { Tag } from './changes-to';
import { type Moment, SchemaLocator } from './locator';
import type { Ambiguity, Places } from './places';
import type { LocatedChange, SchemaChange } from './schema-change';
import { labelOf } from './subject';

/** A route, a webhook or a value, just after one change. */
export interface Site {
  /** Such as `GET /orders`. */
  readonly label: string;
  readonly sides: readonly Side[];
  readonly bodies: Record<Side, Bodies>;
  /** The name of a newer hook that has left the shape of a side unknown. */
  readonly unknownShapes: Partial<Record<Side, string | undefined>>;
  /** As they read on a request and on a reply. */
  readonly tags: Readonly<Record<'request' | 'reply', readonly Tag[]>>;
}

/** The change, with a locator for each side that holds its objects. Throws where it could miss one. */
export function locate(
  schemaChange: SchemaChange,
  moment: Moment,
  site: Site,
): LocatedChange | undefined {
  const request = locatorOf(schemaChange, moment, site, 'request');
  const response = locatorOf(schemaChange, moment, site, 'response');
  const error = locatorOf(schemaChange, moment, site, 'error');
  if (!request && !response && !error) return undefined;
  const { change, label: schemaName } = schemaChange;
  const { kind, name, description, edit, part } = change;
  // Written out, since a spread makes each of these many objects twice as large.
  return {
    kind,
    name,
    description,
    edit,
    part,
    request,
    response,
    error,
    schemaName,
    schemaChange,
  };
}

function locatorOf(
  schemaChange: SchemaChange,
  moment: Moment,
  site: Site,
  side: Side,
): SchemaLocator | undefined {
  const { change } = schemaChange;
  const isRequest = side === 'request';
  const bodies = site.bodies[side];
  if (!site.sides.includes(side) || !(isRequest ? change.request : change.response))
    return undefined;

  const places = isRequest ? moment.before : moment.after;
  const roots = bodies.all.filter((schema) => places.holds(places.layoutOf(schema)));
  const tags = site.tags[isRequest ? 'request' : 'reply'];
  if (roots.length === 0 && tags.length === 0) return undefined;

  const where =
    site.sides.length > 1 ? `the ${isRequest ? 'request' : 'reply'} of ${site.label}` : site.label;
  const hasWork = (isRequest ? change.edit.up : change.edit.down) !== undefined;
  const hook = site.unknownShapes[side];
  if (roots.length > 0 && hasWork && hook !== undefined) {
    throw new ConfigError(
      'change_shape_unknown',
      `${String(schemaChange)} cannot find its objects in ${where}, because the newer ${hook} has a ${side} hook and no openapi hook. Give it an openapi hook that describes its change, or an empty one if it moves no ${schemaChange.label}.`,
    );
  }
  const meet = (subject: Definition): void => {
    moment.noteSubject(subject);
    const obstacle = schemaChange.obstacleOf(subject, moment.before.view);
    if (obstacle === undefined) return;
    throw new ConfigError(
      'change_unworkable',
      `A change in ${String(schemaChange.subject)} can never work on ${labelOf(places.view, subject.reference)} in ${where}: ${obstacle} If only replies have changed, give it { request: false }.`,
    );
  };
  for (const root of roots) {
    const ambiguity = places.inspect(places.layoutOf(root), meet, hasWork);
    if (ambiguity) throw ambiguous(schemaChange, places, ambiguity, where);
  }
  return new SchemaLocator(moment, isRequest, bodies, tags);
}

function ambiguous(
  schemaChange: SchemaChange,
  { view }: Places,
  { members, owner, path }: Ambiguity,
  where: string,
): ConfigError {
  const [one, other] = members.map(({ schema }) => labelOf(view, schema));
  const start =
    owner && (path !== '' || owner.name !== undefined) ? labelOf(view, owner.reference) : '';
  const at = (start + path).replace(/^\./, '');
  if (other === undefined) {
    return new ConfigError(
      'change_union_ambiguous',
      `${String(schemaChange)} cannot tell which items are ${String(one)} in the list${at && ` at ${at}`} in ${where}, because contains does not say so. Describe the items under items, with anyOf if they differ, and keep the changed schema out of contains.`,
    );
  }
  return new ConfigError(
    'change_union_ambiguous',
    `${String(schemaChange)} cannot tell ${String(one)} from ${other} in the union${at && ` at ${at}`} in ${where}: no JSON type, constant property or required property sets them apart. List both in changesTo(), or reshape() their parent instead.`,
  );
}
