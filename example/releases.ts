import {
  Bind,
  type OpenApiOperation,
  type Problem,
  type Releases,
  type Reply,
  VersionMiddleware,
} from 'express-lapiv';
import { SkipPostcodeCheck } from './orders/controller';
import { OrderInput, OrderInputV1 } from './orders/schemas';

class FlatErrors extends VersionMiddleware {
  override readonly description =
    'A validation error was { error, fields }, and is now a problem document.';

  override error(reply: Reply): void {
    const { errors, detail } = (reply.body ?? {}) as Partial<Problem>;
    if (!errors) return;
    reply.headers['Content-Type'] = 'application/json';
    reply.body = {
      error: detail,
      fields: Object.fromEntries(errors.map(({ path, message }) => [path, message])),
    };
  }

  override openapi({ responses }: OpenApiOperation): void {
    if (!responses[422]) return;
    const fields = { type: 'object', additionalProperties: { type: 'string' } };
    const schema = {
      type: 'object',
      required: ['error', 'fields'],
      properties: { error: { type: 'string' }, fields },
    };
    responses[422].content = { 'application/json': { schema } };
  }
}

/** What differs by route. changes.ts has what differs by schema. */
export const releases: Releases = {
  'orders.store': {
    '<=2': [SkipPostcodeCheck],
    '<=1': [new Bind(OrderInput, OrderInputV1)],
  },
  all: { '<=1': [FlatErrors] },
};
