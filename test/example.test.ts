import { EventEmitter, once } from 'node:events';
import { expect } from 'chai';
import express from 'express';
import { checkReplies } from 'express-lapiv/openapi';
import supertest from 'supertest';
import { apiRouter } from '../example/api';
import { app } from '../example/app';
import { sendWebhooks } from '../example/events/webhooks';
import { listen } from './support/http';
import { bodyOf, fitting, validDocument } from './support/openapi';
import { cleanUps } from './support/setup.cjs';

const ORDERS = {
  1: { name: 'A', items: [{ productId: 1, qty: 2 }] },
  2: { customerName: 'A', postcode: 'N1', items: [{ productId: 1, quantity: 2 }] },
  3: {
    customerName: 'A',
    postcode: '10115',
    giftWrap: true,
    items: [{ productId: 1, quantity: 2 }],
  },
};

const CUSTOMERS = {
  1: { id: 1, name: 'Customer One', city: 'Berlin', status: 'active' },
  2: { id: 1, fullName: 'Customer One', city: 'Berlin', status: 'active' },
  3: { id: 1, fullName: 'Customer One', address: { city: 'Berlin' }, status: 'paused' },
};

describe('the example', () => {
  let http, origin;
  beforeEach(async () => {
    // A reply that does not fit its version's document becomes a 500.
    origin = await listen(express().use(checkReplies(apiRouter), app));
    http = supertest(origin);
  });

  for (const [version, customer] of Object.entries(CUSTOMERS)) {
    it(`shows version ${version} its own customer, alone, in an order and in the stream`, async () => {
      await http.get(`/api/v${version}/customers/1`).expect(customer);
      expect((await http.get(`/api/v${version}/customers`)).body[0]).to.eql(customer);
      expect((await http.get(`/api/v${version}/orders`)).body[0].customer).to.eql(customer);
      const lines = await (await fetch(`${origin}/api/v${version}/events`)).text();
      expect(JSON.parse(lines.split('\n')[0])).to.eql({ type: 'customer.created', customer });
    });
  }

  it("sends a webhook in each subscriber's version, as its document says", async () => {
    const inbox = new EventEmitter();
    const receiver = await listen(
      express().post('/:version', express.json(), (req, res) => {
        res.end(() => inbox.emit(req.params.version, req.body));
      }),
    );
    const versions = ['1', '3'];
    for (const version of versions)
      cleanUps.push(sendWebhooks(apiRouter, { url: `${receiver}/${version}`, version }));
    const arriving = Promise.all(versions.map((version) => once(inbox, version)));

    const { body } = await http
      .post('/api/v2/customers')
      .send({ fullName: 'B', city: 'Bonn' })
      .expect(201);
    const events = (await arriving).flat();
    expect(events.map(({ customer }) => customer)).to.eql([
      { id: body.id, name: 'B', city: 'Bonn', status: 'active' },
      { id: body.id, fullName: 'B', address: { city: 'Bonn' }, status: 'active' },
    ]);
    for (const [at, version] of versions.entries()) {
      const document = await validDocument(apiRouter, version);
      const fits = fitting(document, bodyOf(document.webhooks['customer.created'].post));
      expect(events.map((event) => fits(event))).to.eql([at === 0, at === 1]);
    }
  });

  it('serves users in two shapes, by every driver', async () => {
    expect((await http.get('/api/v1/users').expect('Deprecation', /^@/)).body[0]).to.have.keys(
      'id',
      'name',
    );
    const { body } = await http.get('/api/v2/users');
    await http.get('/api/v2/users/1').expect(body.data[0]);
    await http.get('/by-query/users?v=2').expect(body);
    await http.get('/by-header/users').set('X-API-Version', '2').expect(body);
    await http.get('/by-app/users').set('User-Agent', 'ShopApp/2').expect(body);
  });

  it('serves orders to an old client in its own names, error format and rules', async () => {
    expect((await http.post('/api/v1/orders').send(ORDERS[1]).expect(201)).body).to.deep.include({
      ...ORDERS[1],
      itemCount: 1,
    });
    const { body } = await http
      .post('/api/v1/orders')
      .send({ name: 'A', items: [{ productId: 1, qty: 0 }] })
      .expect(422)
      .expect('Content-Type', /^application\/json/);
    expect(body.fields).to.eql({ 'items.0.qty': 'qty must not be less than 1' });
    await http.post('/api/v2/orders').send(ORDERS[2]).expect(201);
    await http
      .post('/api/v3/orders')
      .send({ ...ORDERS[3], postcode: 'N1' })
      .expect(422);
  });

  it('guards the stock of products in every version', async () => {
    for (const version of apiRouter.versions)
      await http.get(`/api/v${version}/products/1/stock`).expect(403);
  });

  it('counts requests under labels that no client can add to', async () => {
    for (const path of ['v2/users/4711', 'v4711/users/1', 'v1-4711/users/1', 'v2/4711'])
      await http.get(`/api/${path}`);
    const { text } = await http.get('/metrics');
    expect(text).to.match(
      /^api_requests_total\{version="2",method="GET",route="\/users\/:id",status="404"\} \d+$/m,
    );
    expect(text).to.include('version="none"').and.not.include('4711');
  });

  for (const version of apiRouter.versions) {
    it(`gives replies in version ${version} that fit its OpenAPI document`, async () => {
      const document = await validDocument(apiRouter, version);
      const fits = fitting(document, bodyOf(document.paths[`/v${version}/orders`].post));
      expect(fits(ORDERS[version]), JSON.stringify(fits.errors)).to.equal(true);
      await http.post(`/api/v${version}/orders`).send(ORDERS[version]).expect(201);
      await http.post(`/api/v${version}/orders`).send({}).expect(422);

      for (const [path, { get }] of Object.entries(document.paths)) {
        await http
          .get(`/api${path.replace('{id}', '1')}?q=tea`)
          .set('X-Role', 'staff')
          .expect(200);
        expect(get).not.to.have.property('x-undescribed');
      }
    });
  }
});
