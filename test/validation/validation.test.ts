import { expect } from 'chai';
import { Transform, Type } from 'class-transformer';
import {
  Allow,
  IsBoolean,
  IsDate,
  IsEmail,
  IsInt,
  IsOptional,
  IsString,
  Min,
  ValidateNested,
} from 'class-validator';
import { Bind, renameField, ValidateRequest } from 'express-lapiv';
import * as valibot from 'valibot';
import { z } from 'zod';
import { echo, expectProblem, gateway, serve } from '../support/http';

class Item {
  @IsInt() @Min(1) quantity: number;
}
class Order {
  @IsString() fullName: string;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Item) items: Item[];
  @IsOptional() @ValidateNested() @Type(() => Item) gift: Item;
  @Allow() extra: object;
}
class Filter {
  @IsOptional() @IsInt() page: number = 1;
  @IsOptional() @IsBoolean() @Type(() => Boolean) paid: boolean;
  @IsOptional() @IsInt({ each: true }) ids: number[];
  @IsOptional() @IsString() code: string;
  @IsOptional() size: number;
  @IsOptional() @Transform(({ value }) => value === 'yes') fancy: boolean;
}

const issuesOf = (response) => expectProblem(response, 422, 'validation_failed').errors;
const placesOf = (response) => [
  ...new Set(issuesOf(response).map((issue) => `${issue.in} ${issue.path}`)),
];
const withBody = (body, releases = undefined) =>
  serve({ versions: [1, 2] }, (route) => route.post('/a', echo).validate({ body }), releases);

const SCHEMAS = {
  'a class': Order,
  Zod: z.object({
    fullName: z.string(),
    items: z.array(z.object({ quantity: z.int().min(1) })).optional(),
  }),
  Valibot: valibot.objectAsync({
    fullName: valibot.string(),
    items: valibot.optional(
      valibot.array(
        valibot.object({ quantity: valibot.pipe(valibot.number(), valibot.minValue(1)) }),
      ),
    ),
  }),
};

for (const [name, schema] of Object.entries(SCHEMAS)) {
  describe(`validation with ${name}`, () => {
    it('gives the action the validated value', async () => {
      const http = await withBody(schema);
      await http
        .post('/api/v1/a')
        .send({ fullName: 'A', role: 'admin', items: [{ quantity: 1, price: 0 }] })
        .expect({ fullName: 'A', items: [{ quantity: 1 }] });
    });

    it("lists each failure under the client's own field names", async () => {
      const renames = [
        renameField('n', 'name'),
        renameField('name', 'fullName'),
        renameField('lines', 'items'),
        renameField('qty', 'quantity', { request: 'items' }),
      ];
      const http = await withBody(schema, { all: { '1': renames } });
      expect(
        placesOf(await http.post('/api/v2/a').send({ items: [{ quantity: 0 }] })),
      ).to.have.members(['body fullName', 'body items.0.quantity']);
      const old = await http.post('/api/v1/a').send({ lines: [{ qty: 0 }] });
      expect(placesOf(old)).to.have.members(['body n', 'body lines.0.qty']);
      expect(old.text).not.to.match(/fullName|quantity/);
    });

    it('takes a list only where one is due', async () => {
      expect(
        issuesOf(await (await withBody(schema)).post('/api/v1/a').send([{ fullName: 'A' }])),
      ).not.to.eql([]);
      const http = await withBody([schema]);
      await http
        .post('/api/v1/a')
        .send([{ fullName: 'A', x: 1 }])
        .expect([{ fullName: 'A' }]);
      expect(placesOf(await http.post('/api/v1/a').send({ fullName: 'A' }))).to.eql(['body ']);
      expect(placesOf(await http.post('/api/v1/a').send([{ fullName: 'A' }, null, {}]))).to.eql([
        'body 1',
        'body 2.fullName',
      ]);
    });

    it('uses what is bound in its place, after the request hooks', async () => {
      class Loose {
        @IsInt() fullName: number;
      }
      const http = await withBody(schema, {
        all: { '1': [new Bind(schema, Loose), renameField('name', 'fullName')] },
      });
      await http.post('/api/v1/a').send({ name: 5 }).expect({ name: 5 });
      await http.post('/api/v2/a').send({ fullName: 5 }).expect(422);
    });
  });
}

describe('validation with a class', () => {
  it("takes a missing body for {}, and gives the validator's message without the value", async () => {
    const http = await withBody(Order);
    const expected = [{ in: 'body', path: 'fullName', message: 'fullName must be a string' }];
    expect(issuesOf(await http.post('/api/v1/a'))).to.eql(expected);
    expect(issuesOf(await http.post('/api/v1/a').send({ fullName: 4711 }))).to.eql(expected);
  });

  it('refuses a nested list where an object is due, and the reverse', async () => {
    const http = await withBody(Order);
    const item = { quantity: 1 };
    expect(
      placesOf(await http.post('/api/v1/a').send({ fullName: 'A', gift: [item], items: item })),
    ).to.have.members(['body gift', 'body items']);
    expect(placesOf(await http.post('/api/v1/a').send({ fullName: 'A', items: [[item]] }))).to.eql([
      'body items.0',
    ]);
  });

  it('is not fooled by __proto__ or constructor', async () => {
    const http = await withBody(Order);
    for (const key of ['__proto__', 'constructor']) {
      for (const value of ['null', '"x"', '{"fullName":"A","prototype":{}}', '[]']) {
        const odd = `"${key}":${value}`;
        await http.post('/api/v1/a').type('json').send(`{${odd}}`).expect(422);
        await http
          .post('/api/v1/a')
          .type('json')
          .send(`{"fullName":"A","extra":{${odd}},"gift":{"quantity":1,${odd}},"other":[{${odd}}]}`)
          .expect(200);
      }
    }
  });

  it('refuses a value on which a conversion or a validator throws, or that is no list', async () => {
    class Odd {
      @IsOptional() @Type(() => Date) @IsDate() at: Date;
      @IsOptional() @IsEmail() email: string;
      @IsOptional() @IsString({ each: true }) tags: string[];
      @IsOptional() @ValidateNested() @Type(() => Item) item: Item | string;
    }
    const http = await withBody(Odd);
    for (const body of [
      { at: { toString: 1 } },
      { email: '\ud800@example.com' },
      { tags: 'x' },
      { item: [] },
    ]) {
      await http.post('/api/v1/a').send(body).expect(422);
    }
  });

  it("renames no ordinary word in a validator's message", async () => {
    const http = await withBody(z.object({ email: z.email() }), {
      all: { '1': [renameField('login', 'email')] },
    });
    expect(issuesOf(await http.post('/api/v1/a').send({ login: 'x' }))).to.eql([
      { in: 'body', path: 'login', message: 'Invalid email address' },
    ]);
  });

  it('converts query and path text to the declared types', async () => {
    class Key {
      @IsInt() id: number;
    }
    const action = (req, res) => res.json({ ...req.params, ...req.query });
    const http = await serve({}, (route) =>
      route.get('/a/:id', action).validate({ query: Filter, params: Key }),
    );
    await http
      .get('/api/v1/a/7?paid=false&ids=3&code=007&fancy=yes&junk=1')
      .expect({ id: 7, page: 1, paid: false, ids: [3], code: '007', fancy: true });
    expect(placesOf(await http.get('/api/v1/a/0x7?page=&ids=1&ids=x&size=big'))).to.have.members([
      'params id',
      'query page',
      'query ids',
      'query size',
    ]);
  });

  it("takes class-validator's options, and never finds the version's key unknown", async () => {
    const http = await serve(
      { driver: 'query_string', validation: { forbidNonWhitelisted: true } },
      (route) => {
        route.get('/class', echo).validate({ query: Filter });
        route.get('/zod', echo).validate({ query: z.strictObject({}) });
      },
    );
    for (const path of ['/class', '/zod']) {
      await http.get(`/api${path}?v=1`).expect(200);
      await http.get(`/api${path}?v=1&junk=1`).expect(422);
    }
  });
});

describe('@ValidateRequest', () => {
  class V1 {
    @ValidateRequest({ body: z.object({ one: z.number() }) })
    handle() {
      return 1;
    }
  }
  class V2 extends V1 {
    handle() {
      return 2;
    }
  }
  class V3 extends V2 {
    @ValidateRequest({ query: z.object({ three: z.string() }) })
    handle() {
      return 3;
    }
  }

  it("wins part by part over the route's, and is inherited by an override that has none", async () => {
    const ofRoute = {
      body: z.object({ route: z.number() }),
      query: z.object({ route: z.string() }),
    };
    const http = await serve({}, (route) =>
      route.post('/a', gateway([V1, V2, V3])).validate(ofRoute),
    );
    const places = async (version) => placesOf(await http.post(`/api/v${version}/a`).send({}));
    expect(await places(1)).to.eql(['query route', 'body one']);
    expect(await places(2)).to.eql(['query route', 'body one']);
    expect(await places(3)).to.eql(['query three', 'body route']);
  });

  it('stops the request even if onError calls next() without an error', async () => {
    const http = await serve({ onError: (_error, _req, _res, next) => next() }, (route) =>
      route.post('/a', gateway([V1])),
    );
    await http.post('/api/v1/a').send({}).expect(404, { app: 'not found' });
  });
});

describe('a validated route that declines', () => {
  it('hands on the body and the query as they came', async () => {
    const cents = z.object({ price: z.coerce.number().transform((price) => price * 100) });
    const http = await serve(
      { versions: [1, 2] },
      (route) => {
        route
          .post('/a', (_req, _res, next) => next('route'))
          .validate({ body: cents, query: cents });
        route.post('/a', (req, res) => res.json({ body: req.body, query: req.query }));
      },
      { all: { 1: [renameField('cost', 'price')] } },
    );
    const current = { body: { price: 1, note: 'a' }, query: { price: '2', page: '3' } };
    await http.post('/api/v2/a?price=2&page=3').send({ price: 1, note: 'a' }).expect(current);
    await http.post('/api/v1/a?price=2&page=3').send({ cost: 1, note: 'a' }).expect(current);
  });
});

describe('text that @Transform cannot parse', () => {
  it("is the client's fault", async () => {
    class Search {
      @Allow() @Transform(({ value }) => JSON.parse(value)) filter;
    }
    const http = await serve({}, (route) => route.get('/a', echo).validate({ query: Search }));
    await http.get('/api/v1/a?filter=%7B').expect(422);
  });
});
