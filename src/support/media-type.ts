const JSON_TYPE = /^[\w.+-]+\/(?:[\w.+-]*\+)?json[ \t]*(?:;|$)/i;

/** Whether a `Content-Type` is `application/json` or has the suffix `+json` (RFC 6839). */
export function isJsonType(contentType: string | undefined): boolean {
  return contentType !== undefined && JSON_TYPE.test(contentType);
}
