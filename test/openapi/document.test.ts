import { expect } from 'chai';
import { IsInt, IsOptional, IsString } from 'class-validator';
import {
  addedField,
  Bind,
  createApiRouter,
  removedField,
  renameField,
  VersionMiddleware,
} from 'express-lapiv';
import { Describe, docs, openApi } from 'express-lapiv/openapi';
import * as rc from 'routing-controllers';
import { z } from 'zod';
import { serveControllers } from '../routing-controllers/support';
import { echo, expectConfigError, gateway, isExpress4, mount } from '../support/http';
import { bodyOf, replyOf, validDocument } from '../support/openapi';

class Customer {
  @IsString() fullName: string;
  @IsInt() level: number;
}
class Paging {
  @IsOptional() @IsInt() page: number;
}

const apiOf = (options, declare) =>
  createApiRouter({ versions: [1, 2], ...options }).lapiv(declare);
const withRelease = (entries) =>
  apiOf({}, (route) => {
    route
      .post('/a', echo)
      .name('a')
      .validate({ body: Customer })
      .describe({
        returns: z.object({ data: z.array(z.object({ fullName: z.string(), level: z.int() })) }),
      });
    route.post('/b', echo).validate({ body: Customer });
  }).releases({ a: { '1': entries } });

describe('openApi()', () => {
  it('has the routes of that version, each as its controller describes it', async () => {
    class V1 {
      @Describe({ summary: 'one' }) show() {}
      update() {}
    }
    class V2 extends V1 {
      @Describe({ summary: 'two' }) index() {}
    }
    const api = apiOf({}, (route) =>
      route
        .resource('/users', gateway([V1, V2]))
        .show.describe({ summary: 'route', tags: ['People'] }),
    );
    expect((await validDocument(api, 1)).paths).to.have.keys('/v1/users/{id}');
    const { paths, info, servers } = await validDocument(api, 'v2', {
      info: { title: 'Shop' },
      basePath: '/api/',
    });
    expect([info, servers]).to.eql([{ title: 'Shop', version: '2' }, [{ url: '/api' }]]);
    expect(paths['/v2/users'].get.summary).to.equal('two');
    expect(paths['/v2/users/{id}'].get).to.deep.include({
      summary: 'one',
      tags: ['People'],
      operationId: 'users.show',
    });
    expect(paths['/v2/users/{id}']).to.have.keys('get', 'put', 'patch');
  });

  it('says where the version goes', async () => {
    const operationBy = async (driver) =>
      (
        await validDocument(
          apiOf({ driver }, (route) => route.get('/a', echo).describe({ returns: {} })),
          2,
        )
      ).paths['/a'].get;
    const schema = { type: 'string', enum: ['2'], default: '2' };
    expect((await operationBy('header')).parameters[0]).to.deep.include({
      in: 'header',
      name: 'X-API-Version',
      required: true,
      schema,
    });
    expect((await operationBy(['accept', 'query_string'])).parameters[0]).to.deep.include({
      in: 'query',
      name: 'v',
      schema,
    });
    expect((await operationBy('accept')).responses[200].content).to.have.keys(
      'application/json; version=2',
    );
  });

  it('spells out optional parts, all() and parameters', async () => {
    const api = apiOf({}, (route) => {
      route
        .get(isExpress4 ? '/a/:id?' : '/a{/:id}', echo)
        .name('a')
        .validate({ query: Paging, params: z.object({ id: z.uuid().optional() }) });
      route.all('/a/:key', echo);
    });
    const { paths } = await validDocument(api, 1);
    expect(paths).to.have.keys('/v1/a', '/v1/a/{id}');
    expect(paths['/v1/a'].get.parameters).to.eql([
      { name: 'page', in: 'query', required: false, schema: { type: 'integer' } },
    ]);
    expect(paths['/v1/a/{id}'].get.parameters[0].schema.format).to.equal('uuid');
    expect(paths['/v1/a/{id}'].delete.parameters[0].name).to.equal('id');
  });

  it('marks what is deprecated', async () => {
    const api = apiOf({ versions: { 1: { deprecated: '2026-01-01' }, 2: {} } }, (route) => {
      route.get('/a', echo);
      route.get('/b', echo).deprecated({ sunset: '2030-01-01' });
    });
    const deprecatedIn = async (version) =>
      Object.values((await validDocument(api, version)).paths).map(({ get }) => get.deprecated);
    expect([await deprecatedIn(1), await deprecatedIn(2)]).to.eql([
      [true, true],
      [undefined, true],
    ]);
  });

  it('takes field changes back, for that route and version alone', async () => {
    const at = { response: 'data' };
    const api = withRelease([
      renameField('n', 'name', at),
      renameField('name', 'fullName', at),
      addedField('level', at),
      removedField('vip', () => true, { ...at, schema: z.boolean() }),
    ]);
    const old = await validDocument(api, 1);
    expect(bodyOf(old.paths['/v1/a'].post)).to.deep.include({
      properties: { n: { type: 'string' }, vip: { type: 'boolean' } },
      required: ['n'],
    });
    expect(replyOf(old.paths['/v1/a'].post).properties.data.items.required).to.eql(['n', 'vip']);
    expect(old.components.schemas.Customer.required).to.eql(['fullName', 'level']);
    expect(bodyOf((await validDocument(api, 2)).paths['/v2/a'].post)).to.eql({
      $ref: '#/components/schemas/Customer',
    });
  });

  it('describes what is bound', async () => {
    const { paths } = await validDocument(
      withRelease([new Bind(Customer, z.object({ old: z.string() }))]),
      1,
    );
    expect(bodyOf(paths['/v1/a'].post).required).to.eql(['old']);
  });

  it('lets a hook describe its change, and leaves open what one without may change', async () => {
    class Silent extends VersionMiddleware {
      response() {}
    }
    class Telling extends Silent {
      openapi(operation) {
        delete bodyOf(operation).properties.level;
      }
    }
    const told = await validDocument(withRelease([Telling]), 1);
    expect(bodyOf(told.paths['/v1/a'].post).properties).to.have.keys('fullName');
    expect(told.components.schemas.Customer.properties).to.have.keys('fullName', 'level');

    const { post } = (await validDocument(withRelease([Silent]), 1)).paths['/v1/a'];
    expect([replyOf(post), bodyOf(post)]).to.eql([{}, { $ref: '#/components/schemas/Customer' }]);
    expect(post['x-undescribed'].join()).to.include('Silent');
  });

  it('reads the decorators of routing-controllers, inherited ones too', async () => {
    // prettier-ignore
    @rc.JsonController('/users')
    class V1 {
      @rc.Put('/:id') @rc.HttpCode(202) @Describe({ returns: Customer })
      update(@rc.Param('id') _id: number, @rc.QueryParams() _paging: Paging, @rc.HeaderParam('X-Key', { required: true }) _key: string, @rc.Body() _body: Customer) {}
      @rc.Post('/photo') photo(@rc.UploadedFile('file', { required: true }) _file: object) {}
    }
    const { paths } = await validDocument(
      (await serveControllers([V1, class V2 extends V1 {}])).api,
      2,
    );
    const { put } = paths['/v2/users/{id}'];
    expect(
      put.parameters.map((each) => `${each.in} ${each.name} ${each.schema.type} ${each.required}`),
    ).to.have.members([
      'path id number true',
      'query page integer false',
      'header X-Key string true',
    ]);
    expect([bodyOf(put), replyOf(put, 202)].map(({ $ref }) => $ref)).to.eql(
      Array(2).fill('#/components/schemas/Customer'),
    );
    expect(paths['/v2/users/photo'].post.requestBody.content).to.have.keys('multipart/form-data');
  });

  it('refuses an unknown version, and what is not an API router', () => {
    expectConfigError(() => openApi(withRelease([]), 3), 'version_unknown', '1, 2');
    expectConfigError(() => openApi(echo, 1), 'router_invalid');
  });
});

const json = (media) => ({ content: { 'application/json': media } });

// A description, and what its error says.
const MISPLACED = [
  [
    { responses: { 404: z.object({}) } },
    "responses['404'] is a schema. Write { description, content:",
  ],
  [{ responses: { 200: Customer } }, "responses['200'] is a schema"],
  [{ responses: { 200: { type: 'string' } } }, "responses['200'] is a schema"],
  [{ responses: { 200: [Customer] } }, "responses['200'] is"],
  [{ responses: { 200: { description: '', schema: Customer } } }, "responses['200'] is"],
  [{ responses: { 404: null } }, "responses['404'] is null"],
  [
    { responses: { 200: json(Customer) } },
    ".content['application/json'] is a schema. Write { schema }",
  ],
  [{ responses: { 200: { content: z.string() } } }, "responses['200'].content is a schema"],
  [{ responses: { 200: { headers: { A: z.string() } } } }, ".headers['A'] is a schema"],
  [{ requestBody: z.object({}) }, 'requestBody is a schema. Write { content:'],
  [{ requestBody: {} }, 'requestBody.content is undefined'],
  [{ parameters: [null] }, 'parameters[0] is null. Write { name, in, schema }'],
  [{ parameters: [z.string()] }, 'parameters[0] is a schema'],
];

describe('a description that is not in the form of OpenAPI', () => {
  for (const [description, text] of MISPLACED) {
    it(`lets the app start, and fails its document with "${text}"`, () => {
      const api = createApiRouter().lapiv((route) => route.post('/a', echo).describe(description));
      expectConfigError(() => openApi(api, 1), 'option_invalid', text);
    });
  }

  it('is refused for a webhook too', () => {
    const webhook = { payload: Customer, responses: { 200: Customer } };
    const api = createApiRouter({ versions: [1] }).webhook('paid', webhook);
    expectConfigError(() => openApi(api, 1), 'option_invalid', 'the webhook paid');
  });
});

describe('docs()', () => {
  it('serves each document and a page whose files lie beside it, with the title as text', async () => {
    const api = withRelease([]);
    const options = { info: { title: '<script>alert(1)</script>' } };
    const http = await mount(api, (app) => app.use('/any/where', docs(api, options)));
    await http.get('/any/where/1.json').expect(openApi(api, 1, options));
    await http.get('/any/where/3.json').expect(404);
    for (const path of ['/any/where', '/any/where/']) {
      const { text } = await http.get(path).expect('Content-Security-Policy', /default-src 'self'/);
      expect(text).to.include('<option value="2" selected>').and.not.include('<script>alert');
      const files = [...text.matchAll(/(?:src|href)="(\.[^"]+)"/g)].map(
        ([, file]) => new URL(file, http.origin + path).pathname,
      );
      expect(files).to.have.length(4);
      for (const file of files) await http.get(file).expect(200);
    }
  });
});
