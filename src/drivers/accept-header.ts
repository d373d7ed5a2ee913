import { splitOutsideQuotes, unquote } from '../support/header-syntax';

export interface AcceptSyntax {
  /** The media-type parameter that holds the version, in lower case. */
  readonly parameter: string;
  /** The only vendor to heed, in lower case. */
  readonly vendor: string | undefined;
}

// Browsers send this type with a `v` parameter of its own.
const SIGNED_EXCHANGE = 'application/signed-exchange';

/** The versions in the most preferred media ranges that name one (RFC 9110 §12.5.1). */
export function versionsInAccept(header: string, syntax: AcceptSyntax): string[] {
  let best: string[] = [];
  let bestWeight = 0;
  for (const range of splitOutsideQuotes(header, ',')) {
    const { versions, weight } = readRange(range, syntax);
    if (versions.length === 0 || weight === 0 || weight < bestWeight) continue;
    if (weight > bestWeight) best = [];
    bestWeight = weight;
    for (const version of versions) best.push(version);
  }
  return best;
}

/**
 * What a range that names a version may stand for: its own type without parameters, or else JSON.
 * Nothing for any other range.
 */
export function plainFormsOf(range: string, syntax: AcceptSyntax): string[] {
  const { versions, weight } = readRange(range, syntax);
  if (versions.length === 0 || weight === 0) return [];
  const ownType = /^[\w.+-]+\/[\w.+-]+/.exec(range) ?? [];
  return [...ownType, 'application/json'].map((type) => `${type};q=${String(weight)}`);
}

function readRange(range: string, syntax: AcceptSyntax): { versions: string[]; weight: number } {
  const versions: string[] = [];
  let weight = 1;
  // The type is read like a parameter, so that a bare `version=2` works.
  for (const piece of splitOutsideQuotes(range, ';')) {
    const equals = piece.indexOf('=');
    if (equals === -1) {
      const type = piece.toLowerCase();
      if (type === SIGNED_EXCHANGE) break;
      versions.push(versionInVendorType(type, syntax.vendor));
      continue;
    }
    const name = piece.slice(0, equals).trim().toLowerCase();
    const value = unquote(piece.slice(equals + 1).trim());
    if (name === syntax.parameter) versions.push(value);
    else if (name === 'q') weight = readWeight(value);
  }
  return { versions: versions.filter((version) => version.trim() !== ''), weight };
}

/** RFC 9110 §12.4.2. An unreadable weight is ignored. */
function readWeight(text: string): number {
  return /^(?:\d+(?:\.\d*)?|\.\d+)$/.test(text) ? Math.min(Number(text), 1) : 1;
}

/** The version in `application/vnd.shop.v2+json`, or `''`. */
function versionInVendorType(type: string, vendor: string | undefined): string {
  const start = `application/vnd.${vendor ?? ''}`;
  if (!type.startsWith(start) || !type.endsWith('+json')) return '';
  const rest = type.slice(start.length, -'+json'.length);
  // Without a named vendor, the last marker counts: the vendor's own name may hold one.
  const markers = [...rest.matchAll(/[.-]v\d/g)];
  const marker = (vendor === undefined ? markers.at(-1) : markers[0])?.index ?? -1;
  if (marker === -1 || (vendor !== undefined && marker !== 0)) return '';
  return rest.slice(marker + 2);
}
