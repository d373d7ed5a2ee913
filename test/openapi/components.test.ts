import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { expect } from 'chai';
import { IsInt, IsString } from 'class-validator';
import { createApiRouter, renameField, VersionMiddleware } from 'express-lapiv';
import { openApi } from 'express-lapiv/openapi';
import * as v from 'valibot';
import { z } from 'zod';
import { echo } from '../support/http';
import { bodyOf, fitting, replyOf, validDocument } from '../support/openapi';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });

/** A route `/0`, `/1`, … for each schema. The entries are for version 1. */
const apiOf = (schemas, entries = []) =>
  createApiRouter({ versions: [1, 2] })
    .lapiv((route) =>
      schemas.forEach((returns, at) => route.get(`/${at}`, echo).describe({ returns })),
    )
    .releases({ all: { 1: entries } });

const firstReply = ({ paths }) => replyOf(Object.values<{ get }>(paths)[0].get);

const hook = (edit) =>
  class Hook extends VersionMiddleware {
    openapi(operation) {
      edit(replyOf(operation));
    }
  };

/** Named schemas that all reach each other, in more ways than could be listed. */
function webOf(count) {
  const all = Array.from({ length: count }, (_, at) =>
    z
      .object({
        id: z.string(),
        get next() {
          return z.union([all[(at + 1) % count], z.string()]);
        },
        get far() {
          return all[(at + 7) % count].optional();
        },
      })
      .meta({ id: `M${at}` }),
  );
  return all;
}

describe('the components of a document', () => {
  it('have each named schema once, however many routes reach it', async () => {
    const $defs = {
      A: { properties: { b: { $ref: '#/$defs/B' } } },
      B: { items: { $ref: '#/$defs/A' } },
    };
    const roots = [$defs, $defs, structuredClone($defs)].map((each) => ({
      $ref: '#/$defs/A',
      $defs: each,
    }));
    const { components } = await validDocument(apiOf([...roots, ...webOf(3)]), 2);
    expect(components.schemas).to.have.keys('A', 'B', 'M0', 'M1', 'M2');
  });

  it('give a suffix to a second form, and to what holds one, but never a name that is taken', async () => {
    const Item = z.looseObject({ count: z.int().default(1) }).meta({ id: 'Item' });
    const Note = z.looseObject({ text: z.string() }).meta({ id: 'Item_2' });
    const Cart = z.looseObject({ item: Item, note: Note }).meta({ id: 'Cart' });
    const api = createApiRouter().lapiv((route) =>
      route.post('/a', echo).validate({ body: Cart }).describe({ returns: Cart }),
    );
    const { schemas } = (await validDocument(api, 1)).components;
    expect(schemas).to.have.keys('Cart', 'Cart_2', 'Item', 'Item_2', 'Item_3', 'ValidationProblem');
    expect(schemas.Cart_2.properties).to.eql({ item: ref('Item_3'), note: ref('Item_2') });
  });

  it("stay as they are where a route's change edits a copy", async () => {
    const document = await validDocument(apiOf(webOf(10), [renameField('key', 'id')]), 1);
    expect(firstReply(document).properties).to.deep.include({
      key: { type: 'string' },
      far: ref('M7'),
    });
    expect(Object.keys(document.components.schemas)).to.have.length(10);
    expect(document.components.schemas.M0.required).to.eql(['id', 'next']);
  });

  it('grow with the number of schemas, not of paths', () => {
    let doubled: z.ZodType = z.string();
    for (let level = 0; level < 60; level++) doubled = z.object({ left: doubled, right: doubled });
    expect(JSON.stringify(openApi(apiOf([doubled]), 1)).length).to.be.below(200_000);
    expect(Object.keys(openApi(apiOf([webOf(3000)[0]]), 1).components.schemas)).to.have.length(
      3000,
    );
  });

  it('hold what an x- keyword, a discriminator, a header or a parameter refers to', async () => {
    const named = (name) => ({ $ref: `#/$defs/${name}` });
    const returns = {
      oneOf: [named('Cat')],
      discriminator: { propertyName: 'kind', mapping: { cat: '#/$defs/Cat' } },
      'x-expands': { to: [named('Owner'), named('Missing')] },
      $defs: { Cat: { type: 'object' }, Owner: { type: 'string' }, Unused: {} },
    };
    const api = createApiRouter().lapiv((route) =>
      route.get('/a', echo).describe({
        returns,
        parameters: [
          {
            name: 'q',
            in: 'query',
            content: { 'application/json': { schema: z.string().meta({ id: 'Q' }) } },
          },
        ],
        responses: {
          200: { description: '', headers: { 'X-Left': { schema: z.int().meta({ id: 'Left' }) } } },
        },
        'x-like': ref('Cat'),
      }),
    );
    const document = await validDocument(api, 1);
    expect(document.components.schemas).to.have.keys('Cat', 'Owner', 'Q', 'Left');
    expect(firstReply(document)['x-expands']).to.eql({ to: [ref('Owner'), {}] });
    expect(firstReply(document).discriminator.mapping).to.eql({ cat: ref('Cat').$ref });
  });
});

describe('a Zod schema in OpenAPI', () => {
  const Base = z.object({ id: z.int() });
  const Named = z.object({ id: z.int() }).meta({ id: 'Named', description: 'Has a name' });
  const Kinds = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('a') }),
    z.object({ kind: z.literal('b'), id: z.int() }),
  ]);

  it('is what Zod itself makes of it, and is left as it was', () => {
    const table = [
      z.object({ a: Base.describe('One').optional(), b: Base.nullable(), c: z.array(Base).min(1) }),
      z.object({ a: Base.readonly(), b: Base.default({ id: 1 }), c: z.lazy(() => Base) }),
      z.intersection(Base, z.object({ of: Base })),
      z.object({ a: z.intersection(Kinds, z.object({ more: Base })), b: z.tuple([Base], Kinds) }),
      z.record(z.enum(['a', 'b']), Base.strict()),
    ];
    for (const schema of table) {
      const written = firstReply(openApi(apiOf([schema]), 1));
      const { $schema: _, ...own } = z.toJSONSchema(schema);
      expect(written).to.eql(own);
    }
  });

  it('refers to what has an id, also from an annotated copy', async () => {
    const Status = z.enum(['on', 'off']).meta({ id: 'Status' });
    const document = await validDocument(
      apiOf([z.object({ a: Named.describe('Mine'), b: Status, c: z.json() })]),
      1,
    );
    expect(firstReply(document).properties).to.deep.include({
      a: { ...ref('Named'), description: 'Mine' },
      b: ref('Status'),
    });
    const fits = fitting(document, firstReply(document));
    expect([
      fits({ a: { id: 1 }, b: 'on', c: [{ x: [1] }] }),
      fits({ a: { id: 1 }, b: 'up', c: 1 }),
    ]).to.eql([true, false]);
  });
});

describe('a default in OpenAPI', () => {
  it('is shown only if it is the same each time', () => {
    class Form {
      @IsInt() size: number = 20;
      @IsString() id: string = crypto.randomUUID();
      @IsInt() at: number = Date.now();
    }
    const table = [
      Form,
      z.object({
        size: z.int().default(20),
        id: z.string().default(() => crypto.randomUUID()),
        at: z.int().default(Date.now),
      }),
      toStandardJsonSchema(
        v.object({
          size: v.optional(v.number(), 20),
          id: v.optional(v.string(), () => crypto.randomUUID()),
          at: v.optional(v.number(), Date.now),
        }),
      ),
    ];
    for (const body of table) {
      const { paths, components } = openApi(
        createApiRouter().lapiv((route) => route.post('/a', echo).validate({ body })),
        1,
      );
      const { properties } = components.schemas.Form ?? bodyOf(paths['/v1/a'].post);
      expect(Object.values<{ default }>(properties).map((each) => each.default)).to.eql([
        20,
        undefined,
        undefined,
      ]);
    }
  });
});

describe('an openapi hook', () => {
  it('sees no $ref except in a cycle, and changes nothing by looking', () => {
    const seen = [];
    const look = hook((schema) => seen.push(JSON.stringify(schema).match(/"\$ref":"[^"]*"/g)));
    const [Ring] = webOf(1);
    const schemas = [z.object({ a: z.object({}).meta({ id: 'A' }) }), Ring];
    expect(openApi(apiOf(schemas, [look]), 1)).to.eql(openApi(apiOf(schemas), 1));
    expect(seen).to.eql([null, Array(2).fill('"$ref":"#/components/schemas/M0"')]);
  });

  it('copies only the way to what it edits', async () => {
    const edit = hook((schema) => delete schema.properties.far.properties.id);
    const document = await validDocument(apiOf(webOf(50), [edit]), 1);
    const { next, far } = firstReply(document).properties;
    expect([next.anyOf[0], far.properties.far]).to.eql([ref('M1'), ref('M14')]);
    expect(far.properties).to.have.keys('next', 'far');
    expect(document.components.schemas.M7.properties).to.have.keys('id', 'next', 'far');
  });

  it('may refer to a component by its name', async () => {
    const add = hook(({ properties }) =>
      Object.assign(properties, { a: ref('M1'), b: ref('Missing') }),
    );
    const document = await validDocument(apiOf([z.object({}), webOf(2)[0]], [add]), 1);
    expect(firstReply(document).properties).to.eql({ a: ref('M1'), b: {} });
    expect(document.paths['/v1/0'].get['x-undescribed'].join()).to.include('Missing');
  });
});
