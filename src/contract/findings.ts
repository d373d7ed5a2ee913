import type { JsonSchema } from '../support/openapi-types';
import { groupBy, unique } from '../support/values';
import { ROUTE_GONE, ROUTE_NEW, type RouteItem } from './compare-routes';
import { causesOf, showPath } from './compare/causes';
import { compareDefaults } from './compare/compare-objects';
import { Comparison } from './compare/comparison';
import { SchemaTable } from './compare/nodes';
import type { Step } from './compare/question';
import type { Difference, VersionContract } from './contract';
import { UNNAMED } from './lock/read';

/** One cause, with each place where it shows. */
export interface Finding {
  /** The same for this cause in another version. */
  readonly key: string;
  readonly impact: Difference['impact'];
  /** The named schema that holds the cause, with the path from there. */
  readonly home?: { readonly name: string; readonly path: readonly Step[] } | undefined;
  /** What has happened at the end of the path, if the cause is in a schema. */
  readonly text?: string;
  /** The nearest first. */
  readonly places: readonly Place[];
}

export interface Place {
  /** Undefined if it concerns the whole version. */
  readonly route: string | undefined;
  /** The parameter, header, body or response. */
  readonly subject: string | undefined;
  readonly distance: number;
  /** A few of the shortest paths from the subject to the cause. */
  readonly paths: () => Step[][];
  readonly message: () => string;
}

type Plain = RouteItem & Difference;

/** Compares the schemas among the items, and groups all differences by their cause. */
export function findingsOf(
  items: readonly RouteItem[],
  old: VersionContract,
  current: VersionContract,
): Finding[] {
  const [oldTable, newTable] = [tableOf(old), tableOf(current)];
  const comparison = new Comparison();
  const plain: Plain[] = [];
  const roots = items.flatMap((item) => {
    if ('message' in item) {
      plain.push(item);
      return [];
    }
    const { route, subject } = item;
    const [was, is] = [oldTable.nodeOf(item.old), newTable.nodeOf(item.current)];
    const pair = comparison.compare(was, is, item.side);
    for (const { text } of pair && item.isOptional ? compareDefaults(was, is) : [])
      plain.push({ route, subject, impact: 'breaking', message: `${subject} ${text}` });
    return pair ? { route, pair, label: subject } : [];
  });

  const ofSchemas = causesOf(roots).map(({ key, isBreaking, text, home, sightings }): Finding => ({
    key,
    impact: isBreaking ? 'breaking' : 'compatible',
    home,
    text,
    places: sightings.map(({ root: { route, label }, distance, paths }) => ({
      route,
      subject: label,
      distance,
      paths,
      message: () => `${showPlace(label, paths()[0] ?? [])} ${text}`,
    })),
  }));
  return [...[...groupBy(plain, keyOf)].map(plainFinding), ...ofSchemas];
}

export function showPlace(subject: string, path: readonly Step[]): string {
  return path.length > 0 ? `${subject}: field ${showPath(path)}` : subject;
}

export function routesOf({ places }: Pick<Finding, 'places'>): string[] {
  return unique(places.flatMap(({ route }) => route ?? []));
}

function keyOf({ route, impact, message }: Plain): string {
  // Two routes that are gone have no cause in common.
  const isOwn = message === ROUTE_GONE || message === ROUTE_NEW;
  return [impact, message, isOwn ? route : ''].join('\n');
}

function plainFinding([key, items]: [string, [Plain, ...Plain[]]]): Finding {
  const places = items.map(({ route, subject, message }) => ({
    route,
    subject,
    distance: 0,
    paths: () => [],
    message: () => message,
  }));
  return { key, impact: items[0].impact, places };
}

function tableOf({ schemas, originOf }: VersionContract): SchemaTable {
  const names = new Map<JsonSchema, string>();
  for (const [name, schema] of schemas) if (!name.startsWith(UNNAMED)) names.set(schema, name);
  return new SchemaTable(schemas, (schema) => originOf?.(schema) ?? names.get(schema));
}
