import { expect } from 'chai';
import { IsString } from 'class-validator';
import { action, Bind, createApiRouter, renameField, ValidateRequest } from 'express-lapiv';
import { Describe, openApi } from 'express-lapiv/openapi';
import * as valibot from 'valibot';
import { z } from 'zod';
import { expectConfigError, expectProblem, gateway, mount, says, serve } from '../support/http';

class Person {
  @IsString() fullName: string;
}
const Id = z.object({ id: z.coerce.number() });
const Named = z.object({ fullName: z.string() });

const placesOf = (response) =>
  expectProblem(response, 422, 'validation_failed').errors.map((one) => `${one.in} ${one.path}`);

const TARGETS = {
  "a route's target": (declared) => declared,
  "a controller's property": (declared) =>
    gateway([
      class {
        handle = declared;
      },
    ]),
};

for (const [place, targetOf] of Object.entries(TARGETS)) {
  describe(`action() as ${place}`, () => {
    const BODIES = {
      'a class': Person,
      Zod: Named,
      Valibot: valibot.object({ fullName: valibot.string() }),
    };
    for (const [name, body] of Object.entries(BODIES)) {
      it(`validates with ${name} after the changes, and sends its result through them`, async () => {
        const update = action({ params: Id, body }, async (req, res) => {
          res.status(201);
          return { ...req.params, ...req.body };
        });
        const http = await serve(
          { versions: [1, 2] },
          (route) => route.put('/a/:id', targetOf(update)),
          { all: { 1: [renameField('name', 'fullName')] } },
        );
        await http.put('/api/v1/a/7').send({ name: 'A', x: 1 }).expect(201, { id: 7, name: 'A' });
        await http.put('/api/v2/a/7').send({ fullName: 'A' }).expect(201, { id: 7, fullName: 'A' });
        expect(placesOf(await http.put('/api/v1/a/x').send({}))).to.eql(['params id', 'body name']);
      });
    }

    it('has the same document as .validate() and .describe()', () => {
      const schemas = { params: Id, query: Named, body: Person };
      const description = { returns: [Named], summary: 'Update', 'x-team': 'people' };
      const documentOf = (declare) => openApi(createApiRouter().lapiv(declare), 1);
      const declared = documentOf((route) =>
        route.put('/a/:id', targetOf(action({ ...schemas, ...description }, () => []))),
      );
      const chained = documentOf((route) =>
        route
          .put(
            '/a/:id',
            targetOf(() => []),
          )
          .validate(schemas)
          .describe(description),
      );
      expect(declared.paths['/v1/a/{id}'].put.summary).to.equal('Update');
      expect(declared).to.eql(chained);
    });

    it("wins part by part over the route's schemas, and follows a Bind", async () => {
      const store = action({ body: Named }, (req) => req.body);
      const http = await serve(
        { versions: [1, 2] },
        (route) => route.post('/a', targetOf(store)).validate({ body: Id, query: Id }),
        { all: { 1: [new Bind(Named, Id)] } },
      );
      expect(placesOf(await http.post('/api/v2/a').send({}))).to.eql(['query id', 'body fullName']);
      await http.post('/api/v1/a?id=1').send({ id: '2' }).expect({ id: 2 });
    });

    it('may be followed by an error handler', async () => {
      const recover = (error, _req, res, _next) => res.status(418).json(error.message);
      const failing = action({ params: Id }, (req) =>
        Promise.reject(new Error(typeof req.params.id)),
      );
      const http = await serve({}, (route) => route.get('/a/:id', targetOf(failing), recover));
      await http.get('/api/v1/a/7').expect(418, '"number"');
    });

    it('can decline, and passes a rejection on', async () => {
      const error = new Error('same');
      const http = await serve({}, (route) => {
        route.get('/a', targetOf(action({}, (_req, _res, next) => next('route'))));
        route.get('/:any', says('next'));
        route.put('/a', targetOf(action({}, () => Promise.reject(error))));
      });
      await http.get('/api/v1/a').expect('"next"');
      await http.put('/api/v1/a').expect(500);
      expect(http.errors).to.have.ordered.members([error]);
    });
  });
}

describe('action()', () => {
  it('is inherited, overridden, called on its instance, and joined with decorators', async () => {
    class V1 {
      label = 'one';
      @ValidateRequest({ query: Id })
      @Describe({ summary: 'Store' })
      handle = action({ body: Named, tags: ['people'] }, function () {
        return this.label;
      });
    }
    class V2 extends V1 {
      label = 'two';
    }
    class V3 extends V2 {
      handle = action({ body: Id }, () => 'three');
    }
    const http = await serve({}, (route) => route.post('/a', gateway([V1, V2, V3])));
    await http.post('/api/v2/a?id=1').send({ fullName: 'A' }).expect('"two"');
    expect(placesOf(await http.post('/api/v2/a').send({}))).to.eql(['query id', 'body fullName']);
    await http.post('/api/v3/a?id=1').send({ id: 1 }).expect('"three"');
    expect(openApi(http.api, 1).paths['/v1/a'].post).to.deep.include({
      summary: 'Store',
      tags: ['people'],
    });
  });

  describe('called directly', () => {
    const show = action({ params: Id }, (req) => ({ id: req.params.id }));

    it('runs for a unit test, and for another action with its schemas', async () => {
      expect(show({ params: { id: 1 } })).to.eql({ id: 1 });
      const outer = action({ params: Id }, (req, res) => [show(req, res)]);
      const http = await serve({}, (route) => route.get('/a/:id', outer));
      await http.get('/api/v1/a/7').expect([{ id: 7 }]);
    });

    it('fails where its schemas would be skipped', async () => {
      const api = createApiRouter().lapiv((route) => {
        route.get('/wrapped/:id', (req, res, next) => show(req, res, next));
        route.get(
          '/other/:id',
          action({}, (req, res) => show(req, res)),
        );
      });
      const http = await mount(api.get('/plain/:id', show));
      for (const path of ['/v1/wrapped', '/v1/other', '/plain']) {
        await http.get(`/api${path}/x`).expect(500);
        expect(http.errors.pop()).to.include({ name: 'ConfigError', code: 'route_invalid' });
      }
    });
  });

  const run = () => {};
  const declare = (callback) => () => createApiRouter().lapiv(callback);
  const WRONG = [
    ['no definition', () => action(run), 'route_invalid', 'Write action({'],
    ['no function', () => action({}), 'route_invalid', 'Write action({'],
    ['swapped arguments', () => action(run, {}), 'route_invalid', 'Write action({'],
    ['middleware', () => action({}, run, run), 'route_invalid', 'middleware on the route'],
    ['an error handler', () => action({}, (_e, _req, _res, _next) => {}), 'route_invalid', 'Write'],
    ['another action', () => action({}, action({}, run)), 'route_invalid', 'Write'],
    ['null', () => action(null, run), 'option_invalid', 'Pass an object'],
    ['a bare schema', () => action(Named, run), 'route_invalid', 'Write action({ body'],
    [
      'a misspelt field',
      () => action({ bdoy: Named }, run),
      'option_unknown',
      'params, query, body',
    ],
    [
      'a JSON Schema as body',
      () => action({ body: { type: 'object' } }, run),
      'schema_invalid',
      'body of action()',
    ],
    [
      'an undefined body',
      () => action({ body: undefined }, run),
      'schema_invalid',
      'body of action()',
    ],
    [
      'an undefined result',
      () => action({ returns: undefined }, run),
      'schema_invalid',
      'import cycle',
    ],
    ['text as returns', () => action({ returns: 'Order' }, run), 'option_invalid', 'returns'],
    [
      'use as middleware',
      declare((route) => route.get('/a', action({}, run), run)),
      'route_invalid',
      'target',
    ],
    [
      'use in route.use()',
      declare((route) => route.use(action({}, run))),
      'route_invalid',
      'target',
    ],
  ];
  for (const [name, work, code, text] of WRONG)
    it(`refuses ${name}`, () => expectConfigError(work, code, text));
});
