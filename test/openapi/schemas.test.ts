import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { expect } from 'chai';
import { Exclude, Expose, Type } from 'class-transformer';
import * as cv from 'class-validator';
import { JSONSchema } from 'class-validator-jsonschema';
import * as valibot from 'valibot';
import { z } from 'zod';
import { echo, serve } from '../support/http';
import { bodyOf, fitting, replyOf, validDocument } from '../support/openapi';

/** Holds the document to the real validation: both must judge each body alike. */
async function expectAgreement(schema, good, bad) {
  const http = await serve({}, (route) =>
    route.post('/a', echo).validate({ body: schema }).describe({ returns: schema }),
  );
  const document = await validDocument(http.api, 1);
  const operation = document.paths['/v1/a'].post;
  const fits = fitting(document, bodyOf(operation));
  for (const body of [...good, ...bad]) {
    const response = await http.post('/api/v1/a').send(body);
    expect([response.ok, fits(body)], JSON.stringify(body)).to.eql([
      good.includes(body),
      good.includes(body),
    ]);
    expect(fitting(document, replyOf(operation, response.status))(response.body)).to.equal(true);
  }
  expect(operation).not.to.have.property('x-undescribed');
  return document;
}

async function operationFor(returns) {
  const http = await serve({}, (route) => route.get('/a', echo).describe({ returns }));
  const document = await validDocument(http.api, 1);
  return { document, operation: document.paths['/v1/a'].get };
}

describe('a schema in OpenAPI', () => {
  it('accepts what its class accepts', async () => {
    enum Size {
      Small,
      Large,
    }
    class Parent {
      @cv.IsInt() @cv.Min(1) id: number;
    }
    class Thing extends Parent {
      @cv.IsNotEmpty() @cv.IsNumber() weight: number;
      @cv.IsOptional() @cv.IsEnum(Size) size: Size;
      @cv.IsOptional() @cv.IsDateString() due: string;
      @cv.IsOptional() @cv.IsArray() @cv.IsString({ each: true }) tags: string[];
      @cv.IsOptional() @cv.Matches('^[ab]+$') @cv.Matches(/^a/) code: string;
      @cv.IsOptional() @cv.ValidateNested() @Type(() => Parent) owner: Parent;
      @cv.IsBoolean() active: boolean = true;
    }
    const base = { id: 1, weight: 0.5 };
    const vary = (...changes) => changes.map((change) => ({ ...base, ...change }));
    await expectAgreement(
      Thing,
      vary(
        {},
        { size: 1, due: '2026-03-01', tags: ['a'], code: 'aa', owner: { id: 1 } },
        { size: null, due: '2026-03-01T10:00:00Z', owner: null },
      ),
      vary(
        { id: 1.5 },
        { id: undefined },
        { size: 7 },
        { due: 'soon' },
        { tags: [1] },
        { code: 'b' },
        { code: 'ac' },
        { owner: { id: 0 } },
        { owner: [] },
        { active: 1 },
      ),
    );
  });

  class Tree {
    @cv.IsString() name: string;
    @cv.IsOptional() @cv.ValidateNested({ each: true }) @Type(() => Tree) children: Tree[];
  }
  const ZodTree = z.object({
    name: z.string(),
    get children() {
      return z.array(ZodTree).optional();
    },
  });
  const ValibotTree = valibot.object({
    name: valibot.string(),
    children: valibot.optional(valibot.array(valibot.lazy(() => ValibotTree))),
  });

  for (const [name, schema] of Object.entries({
    'a class': Tree,
    Zod: ZodTree,
    Valibot: toStandardJsonSchema(ValibotTree),
  })) {
    it(`may be recursive, from ${name}`, async () => {
      const tree = (leaf) => ({ name: 'a', children: [{ name: 'b', children: [{ name: leaf }] }] });
      await expectAgreement(schema, [tree('c')], [tree(3)]);
    });
  }

  it('may be recursive, from plain JSON Schema', async () => {
    const returns = {
      type: 'object',
      properties: { next: { $ref: '#' }, id: { $ref: '#/definitions/id' } },
      definitions: { id: { type: 'integer' } },
    };
    const { document, operation } = await operationFor(returns);
    const fits = fitting(document, replyOf(operation));
    expect([fits({ next: { next: { id: 1 } } }), fits({ next: { next: { id: 'x' } } })]).to.eql([
      true,
      false,
    ]);
  });

  it('keeps two classes of one name apart', async () => {
    const classWith = (decorator) => {
      class User {}
      decorator(User.prototype, 'id');
      return User;
    };
    const [ByNumber, ByText] = [classWith(cv.IsInt()), classWith(cv.IsString())];
    class Pair {
      @cv.ValidateNested() @Type(() => ByNumber) left: object;
      @cv.ValidateNested() @Type(() => ByText) right: object;
    }
    const document = await expectAgreement(
      Pair,
      [{ left: { id: 1 }, right: { id: 'a' } }],
      [{ left: { id: 'a' } }, { right: { id: 1 } }],
    );
    expect(document.components.schemas).to.have.keys('Pair', 'User', 'User_2', 'ValidationProblem');
  });

  it('follows @Expose, @Exclude and @JSONSchema', async () => {
    class Account {
      @cv.IsString()
      @Expose({ name: 'user_name' })
      @JSONSchema({ description: 'To log in' })
      userName: string;
      @cv.IsString() @Exclude({ toPlainOnly: true }) password: string;
    }
    const { document } = await operationFor([Account]);
    expect(document.components.schemas.Account.properties).to.eql({
      user_name: { type: 'string', description: 'To log in' },
    });
  });

  it('allows anything, and is reported, where it cannot be described', async () => {
    class Odd {
      @cv.ValidateBy({ name: 'isOdd', validator: { validate: () => true } }) value: object;
    }
    const table = [
      [valibot.object({}), 'does not offer JSON Schema'],
      [z.object({ at: z.date() }), 'cannot express'],
      [Odd, 'Odd.value'],
      [class Bare {}, 'Bare has no'],
      [{ $ref: 'https://example.com/user.json' }, 'does not point into'],
      [undefined, 'returns'],
    ];
    for (const [returns, gap] of table)
      expect((await operationFor(returns)).operation['x-undescribed'].join()).to.include(gap);
    expect(
      replyOf((await operationFor(z.object({ at: z.date(), id: z.string() }))).operation)
        .properties,
    ).to.eql({ at: {}, id: { type: 'string' } });
  });
});
