import { expect } from 'chai';
import express from 'express';
import { action, createApiRouter, renameField } from 'express-lapiv';
import { openApi } from 'express-lapiv/openapi';
import { middleware } from 'express-openapi-validator';
import { z } from 'zod';
import { mount } from '../support/http';

const UserInput = z.object({ fullName: z.string() });
const User = UserInput.extend({ id: z.int() });

/** The validator guards each version with that version's document, in both directions. */
function serveGuarded() {
  const api = createApiRouter({ versions: [1, 2] })
    .lapiv((route) => {
      const params = z.object({ id: z.coerce.number().int() });
      route.post(
        '/users',
        action({ body: UserInput, returns: User }, (req) => ({ id: 1, ...req.body })),
      );
      route.get(
        '/users/:id',
        action({ params, returns: User }, (req) => ({ id: req.params.id, fullName: 'Ada' })),
      );
      route.get(
        '/fetched',
        action({ returns: User }, () => Response.json({ id: 1, fullName: 'Ada' })),
      );
      route.get(
        '/wrong',
        action({ returns: User }, () => ({ id: 1, fullName: 7 })),
      );
    })
    .releases({ all: { 1: [renameField('name', 'fullName')] } });

  return mount(api, (app) => {
    app.use(express.json());
    for (const version of api.versions) {
      const apiSpec = openApi(api, version, { basePath: '/api' });
      app.use(middleware({ apiSpec, validateResponses: true, ignoreUndocumented: true }));
    }
  });
}

describe('beside express-openapi-validator', () => {
  for (const [version, field, other] of [
    [1, 'name', 'fullName'],
    [2, 'fullName', 'name'],
  ]) {
    it(`passes the requests and replies of version ${version}, and no others`, async () => {
      const http = await serveGuarded();
      const base = `/api/v${version}`;
      await http
        .post(`${base}/users`)
        .send({ [field]: 'Ada' })
        .expect(200, { id: 1, [field]: 'Ada' });
      await http.get(`${base}/users/7`).expect(200, { id: 7, [field]: 'Ada' });
      await http.get(`${base}/fetched`).expect(200, { id: 1, [field]: 'Ada' });
      expect(http.errors).to.eql([]);

      await http
        .post(`${base}/users`)
        .send({ [other]: 'Ada' })
        .expect(400);
      expect(http.errors.pop().message).to.include(`required property '${field}'`);
      await http.get(`${base}/wrong`).expect(500);
      expect(http.errors.pop().message).to.include(`/response/${field} must be string`);
    });
  }
});
