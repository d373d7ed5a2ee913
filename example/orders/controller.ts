import type { Request, Response } from 'express';
import { ApiError, GatewayController, ValidateRequest, VersionStatement } from 'express-lapiv';
import { Describe } from 'express-lapiv/openapi';
import { Order, OrderInput } from './schemas';

const MAX_ORDERS = 100;

let lastId = 1;
let orders: Order[] = [
  {
    id: 1,
    customerName: 'Customer One',
    postcode: '10115',
    giftWrap: false,
    items: [{ productId: 1, quantity: 2 }],
  },
];

/** The check came with version 3. */
export class SkipPostcodeCheck extends VersionStatement {}

/** Knows only the current shape. releases.ts says how older versions differ. */
class Orders {
  @Describe({ summary: 'List orders', returns: [Order] })
  index(): Order[] {
    return orders;
  }

  @ValidateRequest({ body: OrderInput })
  @Describe({
    summary: 'Place an order',
    returns: Order,
    responses: { 201: { description: 'Placed' } },
  })
  store(req: Request, res: Response): Order | Response {
    const { customerName, postcode, giftWrap, items } = req.body as OrderInput;
    if (!SkipPostcodeCheck.permitted() && !/^\d{5}$/.test(postcode)) {
      const errors = [
        { in: 'body', path: 'postcode', message: 'postcode must be five digits' },
      ] as const;
      return res
        .status(422)
        .type('application/problem+json')
        .json(new ApiError(422, 'validation_failed', 'We do not deliver there.', { errors }));
    }
    const order = { id: ++lastId, customerName, postcode, giftWrap, items };
    orders = [...orders, order].slice(-MAX_ORDERS);
    res.status(201);
    return order;
  }
}

export class OrdersGateway extends GatewayController {
  apiControllers = [Orders] as const;
}
