import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import * as V from 'class-validator';
import { openApi } from 'express-lapiv/openapi';
import fc from 'fast-check';
import * as valibot from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { runs } from '../support/fuzz';
import { echo, serve } from '../support/http';
import { cleanUps } from '../support/setup.cjs';

const asJson = (value) => JSON.parse(JSON.stringify(value));

/** A class with one property, `field`, as the compiler would decorate it. */
function classWith(designType, ...decorators) {
  class Input {}
  for (const decorate of [Reflect.metadata('design:type', designType), ...decorators])
    decorate(Input.prototype, 'field');
  return Input;
}

/** What the two libraries make of a value without us: undefined if they refuse it. */
async function alone(type, sent) {
  const instance = plainToInstance(type, structuredClone(sent));
  const errors = await V.validate(instance, { whitelist: true });
  return errors.length === 0 ? asJson(instance) : undefined;
}

/** Gives a function that sends a query or a body to a route that validates it. */
async function validating(part, schema) {
  const http = await serve({}, (route) =>
    route.post('/a', (req, res) => res.json(req[part])).validate({ [part]: schema }),
  );
  const send = (sent) => http.post('/api/v1/a')[part === 'body' ? 'send' : 'query'](sent);
  return Object.assign(send, { errors: http.errors });
}

class Cell {
  @V.IsInt() n: number;
}

describe('a class, beside class-transformer and class-validator alone', () => {
  const nested = () => [V.ValidateNested({ each: true }), Type(() => Cell)];
  const never = () => V.ValidateIf(() => false);
  // prettier-ignore
  const SAME = [
    ['@Exclude on a boolean', 'query', 'true', Boolean, Exclude(), V.IsOptional()],
    ['@Exclude beside @Type', 'query', 'false', Boolean, Exclude(), Type(() => Boolean), V.IsOptional()],
    ['@Expose for a group', 'query', 'true', Boolean, Expose({ groups: ['admin'] }), V.IsOptional()],
    ['@Expose under another name', 'query', 'true', Boolean, Expose({ name: 'other' }), V.IsOptional()],
    ['@Transform to a constant', 'query', 'true', Boolean, Transform(() => false), V.IsBoolean()],
    ['@Transform that inverts', 'query', '0', Boolean, Transform(({ value }) => value === '0'), V.IsBoolean()],
    ['@Transform that reads the text', 'query', 'false', Boolean, Type(() => Boolean), Transform(({ obj }) => obj.field === 'false'), V.IsBoolean()],
    ['@Type that makes a Date', 'query', '2026-03-01', Number, Type(() => Date), V.IsDate()],
    ['@IsBooleanString', 'query', 'true', Boolean, V.IsBooleanString()],
    ['@IsDecimal', 'query', '1.5', Number, V.IsDecimal()],
    ['@IsPort', 'query', '80', Number, V.IsPort()],
    ['@Matches', 'query', '007', Number, V.Matches(/^\d{3}$/)],
    ['@Length', 'query', '12', Number, V.Length(2, 2)],
    ['@IsIn with text', 'query', '1', Number, V.IsIn(['1', '2'])],
    ['@IsEnum of text', 'query', 'true', Boolean, V.IsEnum({ yes: 'true' })],
    ['@IsJSON on a list', 'query', '[1]', Array, V.IsJSON()],
    ['each on one string', 'query', 'a', String, V.IsString({ each: true })],
    ['@ValidateIf on a number', 'query', 'many', Number, never(), V.IsInt()],
    ['a list of lists', 'body', [[{ n: 1 }], []], Array, V.IsArray({ each: true }), ...nested()],
    ['a list of lists with a size', 'body', [[{ n: 1 }]], Array, V.ArrayMinSize(1, { each: true }), ...nested()],
    ['each on one nested object', 'body', { n: 1 }, Cell, ...nested()],
    ['@ValidateIf on a list', 'body', 'none', Array, never(), ...nested()],
    ['@Transform that joins a list', 'body', ['a', 'b'], Array, Transform(({ value }) => value.join()), V.IsString()],
  ];
  for (const [name, part, field, designType, ...decorators] of SAME) {
    it(`gives the same value for ${name}`, async () => {
      const type = classWith(designType, ...decorators);
      const expected = await alone(type, { field });
      expect(expected).to.be.an('object');
      await (await validating(part, type))({ field }).expect(200, expected);
    });
  }

  it('refuses text that @IsNotIn lists, and a wrong item in a list of lists', async () => {
    const denied = await validating('query', classWith(Number, V.IsNotIn(['0'])));
    await denied({ field: '0' }).expect(422);
    const grid = await validating('body', classWith(Array, V.IsArray({ each: true }), ...nested()));
    const { body } = await grid({ field: [[{ n: 'x' }]] }).expect(422);
    expect(body.errors.map(({ path }) => path)).to.eql(['field.0.0.n']);
  });

  it('never refuses or changes a query that they accept with the declared types', async () => {
    // prettier-ignore
    const checks = [V.Allow, V.IsOptional, V.IsString, V.IsNumberString, V.IsBooleanString, V.IsDecimal, V.IsAlphanumeric, V.IsInt, V.IsBoolean, V.IsNotEmpty, () => V.MaxLength(4), () => V.Equals('1'), () => V.Min(1)];
    // prettier-ignore
    const conversions = [Exclude, Expose, () => Expose({ name: 'other' }), () => Expose({ groups: ['x'] }), () => Type(() => Number), () => Transform(() => true), () => Transform(({ value }) => Number(value)), () => Transform(({ value }) => value === '0')];
    const text = fc.constantFrom('true', 'false', '0', '1', '1.5', '007', 'abc');
    const cases = fc.sample(
      fc.record({
        designType: fc.constantFrom(String, Number, Boolean, Object),
        decorators: fc.tuple(
          fc.subarray(checks, { minLength: 1, maxLength: 2 }),
          fc.subarray(conversions, { maxLength: 2 }),
        ),
        sent: fc.record({ field: text, other: text }, { noNullPrototype: true }),
      }),
      runs(400),
    );
    const types = cases.map(({ designType, decorators }) =>
      classWith(designType, ...decorators.flat().map((make) => make())),
    );
    const http = await serve({}, (route) => {
      for (const [at, query] of types.entries())
        route.get(`/${at}`, (req, res) => res.json(req.query)).validate({ query });
    });

    const TAKE_ANY_TYPE = [V.Allow, V.IsOptional, V.IsNotEmpty];
    let compared = 0;
    for (const [at, { designType, decorators, sent }] of cases.entries()) {
      const expected = await alone(types[at], sent);
      // Text that no check asks for is ours to convert.
      const isConverted =
        typeof expected?.field === 'string' &&
        [Number, Boolean].includes(designType) &&
        decorators[0].every((check) => TAKE_ANY_TYPE.includes(check));
      if (!expected || isConverted) continue;
      const { body } = await http.get(`/api/v1/${at}`).query(sent);
      expect(body, `${designType.name} ${decorators} ${JSON.stringify(sent)}`).to.eql(expected);
      compared++;
    }
    expect(compared).to.be.above(cases.length / 5);
  });

  it('converts and reports a field under the name that @Expose gives it', async () => {
    class Paging {
      @Expose({ name: 'page_size' }) @V.IsInt() pageSize: number;
      @Expose({ name: 'is_paid' }) @Type(() => Boolean) @V.IsBoolean() isPaid: boolean;
    }
    const send = await validating('query', Paging);
    await send({ page_size: '5', is_paid: 'false' }).expect({ pageSize: 5, isPaid: false });
    const { body } = await send({ page_size: 'x', is_paid: '1' }).expect(422);
    expect(body.errors.map(({ path }) => path)).to.eql(['page_size']);
  });

  it('makes a list of a single value that @Type has converted', async () => {
    for (const [type, text, value] of [
      [Number, '3', 3],
      [Boolean, 'false', false],
    ]) {
      const send = await validating(
        'query',
        classWith(
          Array,
          Type(() => type),
          V.IsArray(),
        ),
      );
      await send({ field: text }).expect({ field: [value] });
    }
  });

  it('converts nested text, and text that @Transform leaves', async () => {
    class Flags {
      @Type(() => Boolean) @V.IsBoolean() on: boolean;
      @V.IsInt() level: number;
    }
    class Search {
      @V.ValidateNested() @Type(() => Flags) flags: Flags;
      @Transform(({ value }) => value.split(',')) @V.IsInt({ each: true }) ids: number[];
    }
    const http = await serve(
      {},
      (route) => route.get('/a', (req, res) => res.json(req.query)).validate({ query: Search }),
      undefined,
      (app) => app.set('query parser', 'extended'),
    );
    await http
      .get('/api/v1/a?flags[on]=false&flags[level]=2&ids=1,2')
      .expect({ flags: { on: false, level: 2 }, ids: [1, 2] });
  });
});

describe("a check of the app's own that fails", () => {
  const failure = new TypeError('fetch failed');
  const fail = () => {
    throw failure;
  };
  const custom = (validate) => V.ValidateBy({ name: 'isFree', validator: { validate } });
  const failing = async () => fail();
  const SCHEMAS = {
    'a class': classWith(String, V.IsString(), custom(fail)),
    'a class, async': classWith(String, V.IsString(), custom(failing)),
    '@ValidateIf': classWith(String, V.IsString(), V.ValidateIf(fail)),
    Zod: z.object({ field: z.string().refine(fail) }),
    'Zod, async': z.object({ field: z.string().refine(failing) }),
    'a Zod transform': z.object({ field: z.string().transform(failing) }),
    'Zod Mini': mini.object({ field: mini.string().check(mini.refine(failing)) }),
    'Zod 3': z3.object({ field: z3.string().refine(failing) }),
    Valibot: valibot.objectAsync({
      field: valibot.pipeAsync(valibot.string(), valibot.checkAsync(failing)),
    }),
  };

  let unhandled;
  beforeEach(() => {
    unhandled = [];
    const note = (reason) => unhandled.push(reason);
    process.prependListener('unhandledRejection', note);
    cleanUps.push(() => process.off('unhandledRejection', note));
  });

  for (const [name, schema] of Object.entries(SCHEMAS)) {
    it(`reaches the error handler, with ${name}`, async () => {
      const send = await validating('body', schema);
      await send({ field: 'a' }).expect(500);
      expect(send.errors).to.have.ordered.members([failure]);
      expect(unhandled).to.eql([]);
    });
  }

  it("is the client's fault if the property's other checks refuse the value", async () => {
    const type = classWith(
      String,
      V.IsString(),
      custom(async (value) => value.startsWith('a')),
    );
    const { body } = await (await validating('body', type))({ field: 5 }).expect(422);
    expect(body.errors).to.eql([{ in: 'body', path: 'field', message: 'field is not valid' }]);
  });

  it('leaves no rejection unhandled when another part throws at once', async () => {
    const query = valibot.pipeAsync(valibot.any(), valibot.checkAsync(failing));
    const body = valibot.pipe(valibot.any(), valibot.check(fail));
    const http = await serve({}, (route) => route.post('/a', echo).validate({ query, body }));
    await http.post('/api/v1/a').send({}).expect(500);
    expect(unhandled).to.eql([]);
  });

  it('leaves none when OpenAPI asks whether the body may be missing', async () => {
    for (const zod of [z, z3]) {
      const object = zod.object({});
      for (const body of [object.optional().refine(failing), object.refine(failing).default({})]) {
        const http = await serve({}, (route) => route.post('/a', echo).validate({ body }));
        expect(openApi(http.api, 1).paths).to.have.property('/v1/a');
      }
    }
    await nextTurn();
    expect(unhandled).to.eql([]);
  });

  it('runs an async refinement once', async () => {
    let calls = 0;
    const send = await validating(
      'body',
      z.object({}).refine(async () => ++calls),
    );
    await send({}).expect(200);
    expect(calls).to.equal(1);
  });
});
