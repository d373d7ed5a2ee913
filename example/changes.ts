import {
  addedField,
  addedValue,
  changesTo,
  moveField,
  removedField,
  renameField,
} from 'express-lapiv';
import { Customer, CustomerInput } from './customers/schemas';
import { Order, OrderBasics, OrderItem } from './orders/schemas';

// No route is named here. A Customer has its old shape in its own routes, inside orders, in the
// stream of events and in webhooks.
const customerChanges = changesTo([Customer, CustomerInput], {
  '<2': [renameField('name', 'fullName')],
  '<3': [
    moveField('city', 'address.city'),
    addedValue('status', 'paused', {
      shownAs: 'active',
      description: 'Customers can take a break.',
    }),
  ],
});

// A class stands for its subclasses too.
const orderChanges = [
  changesTo(OrderBasics, {
    '<2': [renameField('name', 'customerName')],
    '<3': [addedField('giftWrap', { default: false })],
  }),
  changesTo(Order, {
    '<2': [
      removedField('itemCount', (order: Order) => order.items.length, {
        schema: { type: 'integer' },
      }),
    ],
  }),
  changesTo(OrderItem, { '<2': [renameField('qty', 'quantity')] }),
];

export const changes = [customerChanges, ...orderChanges];
