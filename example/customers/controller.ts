import { action, GatewayController } from 'express-lapiv';
import { z } from 'zod';
import { publish } from '../events/log';
import { Customer, CustomerInput } from './schemas';

const MAX_CUSTOMERS = 100;

let lastId = 0;
let customers: Customer[] = [];

function addCustomer({ fullName, address }: CustomerInput, status: Customer['status']): Customer {
  const customer = { id: ++lastId, fullName, address, status };
  customers = [...customers, customer].slice(-MAX_CUSTOMERS);
  publish({ type: 'customer.created', customer });
  return customer;
}

export function findCustomer(id: number | undefined): Customer | undefined {
  return customers.find((customer) => customer.id === id);
}

addCustomer({ fullName: 'Customer One', address: { city: 'Berlin' } }, 'paused');

/** Knows only the current shape. changes.ts says how older versions differ. */
class Customers {
  index = action({ summary: 'List customers', returns: [Customer] }, () => customers);

  show = action(
    { summary: 'Get a customer', params: z.object({ id: z.coerce.number() }), returns: Customer },
    (req, res) => findCustomer(req.params.id) ?? res.sendStatus(404),
  );

  store = action(
    {
      summary: 'Sign up',
      body: CustomerInput,
      returns: Customer,
      responses: { 201: { description: 'Signed up' } },
    },
    (req, res) => {
      res.status(201);
      return addCustomer(req.body, 'active');
    },
  );
}

export class CustomersGateway extends GatewayController {
  apiControllers = [Customers] as const;
}
