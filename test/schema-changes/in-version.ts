import { changesTo, createApiRouter, renameField } from 'express-lapiv';
import { echo, mount, says } from '../support/http';
import { fitting, replyOf, validDocument } from '../support/openapi';
import { expect } from 'chai';

/** Version 1 calls `fullName` `name`. */
export const renamed = (schemas, options = undefined) =>
  changesTo(schemas, { '<2': [renameField('name', 'fullName')] }, options);

export const routerWith = (...changes) => createApiRouter({ versions: [1, 2], changes });

export const returning = (api, returns) =>
  api.lapiv((route) => route.post('/a', echo).describe({ returns }));

/** What version 1 gets in place of `value`. It must fit that version's document. */
export async function oldReply(changes, returns, value) {
  const api = routerWith(changes).lapiv((route) =>
    route.get('/a', says(value)).describe({ returns }),
  );
  const http = await mount(api);
  await http.get('/api/v2/a').expect(200, value);
  const { body } = await http.get('/api/v1/a').expect(200);
  const document = await validDocument(api, 1);
  const fits = fitting(document, replyOf(document.paths['/v1/a'].get));
  expect(fits(body), JSON.stringify(fits.errors)).to.equal(true);
  return body;
}
