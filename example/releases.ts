import {
  addedField,
  Bind,
  type OpenApiOperation,
  type Problem,
  type Releases,
  removedField,
  renameField,
  type Reply,
  VersionMiddleware,
} from 'express-lapiv';
import { SkipPostcodeCheck } from './orders/controller';
import { type Order, OrderInput, OrderInputV1 } from './orders/schemas';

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

export const releases: Releases = {
  'orders.index|orders.store': {
    '<=2': [addedField('giftWrap', { default: false }), SkipPostcodeCheck],
    '<=1': [
      renameField('name', 'customerName'),
      renameField('qty', 'quantity', { request: 'items', response: 'items' }),
      removedField('itemCount', (order: Order) => order.items.length, {
        request: false,
        schema: { type: 'integer' },
      }),
      new Bind(OrderInput, OrderInputV1),
    ],
  },
  all: { '<=1': [FlatErrors] },
};
