import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { expect } from 'chai';
import { Type } from 'class-transformer';
import { IsOptional, IsString, ValidateNested } from 'class-validator';
import { addedField, changedDefault, renameField } from 'express-lapiv';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { serve } from '../support/http';

/** What the action gets when version 1 sends `body`. */
async function received(method, entries, body, describeRoute = (route) => route) {
  let seen;
  const action = (req, res) => {
    seen = req.body;
    res.end();
  };
  const http = await serve(
    { versions: [1, 2] },
    (route) => describeRoute(route[method]('/a/:id', action)),
    {
      all: { '<2': entries },
    },
  );
  await http[method]('/api/v1/a/7').send(body).expect(200);
  return JSON.parse(JSON.stringify(seen));
}

class Line {
  @IsString() must: string;
  @IsOptional() @IsString() may?: string;
}
class Order extends Line {
  @ValidateNested({ each: true }) @Type(() => Line) lines: Line[];
}

function orderWith(object, list, must, may) {
  return object({ must, may, lines: list(object({ must, may })) });
}
const valibotOrder = orderWith(v.object, v.array, v.string(), v.optional(v.string()));
const zodLine = z.object({ must: z.string(), may: z.string().optional() });
const jsonLine = { properties: { must: {}, may: {} }, required: ['must'] };

const validated = (body) => (route) => route.validate({ body });

// Each requires `must` and not `may`, in the body and in each of its `lines`.
const ORDERS = {
  Zod: validated(
    zodLine
      .extend({ lines: z.array(z.lazy(() => zodLine)).nullable() })
      .transform((order) => order),
  ),
  'Zod Mini': validated(
    orderWith(mini.object, mini.array, mini.string(), mini.optional(mini.string())),
  ),
  'Zod 3': validated(
    orderWith(z3.object, z3.array, z3.string(), z3.string().optional()).refine(Boolean),
  ),
  Valibot: validated(valibotOrder),
  'Valibot with a converter': validated(toStandardJsonSchema(valibotOrder)),
  Joi: validated(
    orderWith(
      Joi.object.bind(Joi),
      (item) => Joi.array().items(item),
      Joi.string().required(),
      Joi.string(),
    ),
  ),
  Yup: validated(orderWith(yup.object, yup.array, yup.string().required(), yup.string())),
  'a class': validated(Order),
  'JSON Schema': (route) => {
    const line = { $ref: '#/$defs/line' };
    const schema = {
      allOf: [line, { properties: { lines: { items: line } } }],
      $defs: { line: jsonLine },
    };
    route.describe({ requestBody: { content: { 'application/json': { schema } } } });
  },
};

describe('defaults for old clients', () => {
  const both = ['must', 'may'].map((name) =>
    addedField(name, { default: 'x', request: ['', 'lines'] }),
  );

  for (const [kind, describeRoute] of Object.entries(ORDERS)) {
    it(`are filled into a PATCH only where ${kind} requires the field`, async () => {
      expect(await received('patch', both, { lines: [{}] }, describeRoute)).to.eql({
        must: 'x',
        lines: [{ must: 'x' }],
      });
      const filled = { must: 'x', may: 'x' };
      expect(await received('put', both, { lines: [{}] }, describeRoute)).to.eql({
        ...filled,
        lines: [filled],
      });
    });
  }

  it('stay out of a PATCH without a schema', async () => {
    expect(
      await received('patch', [...both, changedDefault('n', 1)], { may: 'smuggled', a: 1 }),
    ).to.eql({ a: 1 });
  });

  it('follow the field and its parent through newer changes', async () => {
    const entries = [
      addedField('first', { default: 'x', request: 'rows' }),
      renameField('first', 'must', { request: 'rows' }),
      renameField('rows', 'lines'),
    ];
    const schema = z.object({ lines: z.array(zodLine) });
    expect(await received('patch', entries, { rows: [{}] }, validated(schema))).to.eql({
      lines: [{ must: 'x' }],
    });
  });

  it('are required in a union whose members all require them', async () => {
    const member = (kind) =>
      v.object({ kind: v.literal(kind), must: v.string(), may: v.optional(v.string()) });
    const schema = v.variant('kind', [member('a'), member('b')]);
    expect(await received('patch', both, { kind: 'b' }, validated(schema))).to.eql({
      kind: 'b',
      must: 'x',
    });
  });

  it('ask a validator that does not show its fields', async () => {
    const validate = (value) =>
      value.must ? { value } : { issues: [{ message: 'missing', path: ['must'] }] };
    const schema = { '~standard': { version: 1, vendor: 'own', validate } };
    expect(await received('patch', both, {}, validated(schema))).to.eql({ must: 'x' });
  });

  it('may come from a function, whose value is copied', async () => {
    const stored = { 7: Object.freeze({ level: 2 }) };
    const entries = [
      addedField('tier', {
        default: async (order, req) => order.keep && stored[String(req.params.id)],
      }),
      renameField('level', 'rank', { request: 'tier' }),
    ];
    expect(await received('put', entries, [{ keep: true }, { tier: 1 }])).to.eql([
      { keep: true, tier: { rank: 2 } },
      {},
    ]);
  });
});
