import { action, ApiError, GatewayController, VersionStatement } from 'express-lapiv';
import { findCustomer } from '../customers/controller';
import { Order, OrderInput } from './schemas';

const MAX_ORDERS = 100;

let lastId = 1;
let orders: Order[] = [
  {
    id: 1,
    customerId: 1,
    customerName: 'Customer One',
    postcode: '10115',
    giftWrap: false,
    items: [{ productId: 1, quantity: 2 }],
  },
];

/** The check came with version 3. */
export class SkipPostcodeCheck extends VersionStatement {}

function withCustomer(order: Order): Order {
  return Object.assign({ customer: findCustomer(order.customerId) }, order);
}

class Orders {
  index = action({ summary: 'List orders', returns: [Order] }, () => orders.map(withCustomer));

  store = action(
    {
      summary: 'Place an order',
      body: OrderInput,
      returns: Order,
      responses: { 201: { description: 'Placed' } },
    },
    (req, res) => {
      const { customerId, customerName, postcode, giftWrap, items } = req.body;
      if (!SkipPostcodeCheck.permitted() && !/^\d{5}$/.test(postcode)) {
        const errors = [
          { in: 'body', path: 'postcode', message: 'postcode must be five digits' },
        ] as const;
        return res
          .status(422)
          .type('application/problem+json')
          .json(new ApiError(422, 'validation_failed', 'We do not deliver there.', { errors }));
      }
      const order = { id: ++lastId, customerId, customerName, postcode, giftWrap, items };
      orders = [...orders, order].slice(-MAX_ORDERS);
      res.status(201);
      return withCustomer(order);
    },
  );
}

export class OrdersGateway extends GatewayController {
  apiControllers = [Orders] as const;
}
