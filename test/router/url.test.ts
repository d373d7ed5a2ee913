import { expect } from 'chai';
import { createApiRouter } from 'express-lapiv';
import { expectConfigError, isExpress4, says, serve } from '../support/http';

function apiWith(options = {}) {
  return createApiRouter({ versions: ['1', '2', '3-beta'], ...options }).lapiv((route) => {
    route.get('/', says(1)).name('root');
    route.get('/users/:id', says(1)).name('user');
    route.get('/old', says(1)).name('old').removedIn(2);
    route.get(isExpress4 ? '/pages/:page?' : '/pages{/:page}', says(1)).name('pages');
    route.get(isExpress4 ? '/files/:path(*)' : '/files/*path', says(1)).name('file');
  });
}

describe('apiRouter.url()', () => {
  it('encodes parameters, and puts the others in the query', () => {
    const api = apiWith();
    expect(
      api.url('user', { id: 'a/b ?#é', tags: ['x', 'y&'], page: 0, none: undefined }),
    ).to.equal('/v2/users/a%2Fb%20%3F%23%C3%A9?tags=x&tags=y%26&page=0');
    expect([api.url('root'), api.url('pages'), api.url('pages', { page: 2 })]).to.eql([
      '/v2',
      '/v2/pages',
      '/v2/pages/2',
    ]);
    expect(api.url('file', { path: ['a b', 'c', ''] })).to.equal('/v2/files/a%20b/c/');
  });

  it('puts the version where the driver carries it', () => {
    const url = (driver) => apiWith({ driver }).url('user', { id: 7, v: 'mine' }, { version: 1 });
    expect(['uri', 'query_string', 'header'].map(url)).to.eql([
      '/v1/users/7?v=mine',
      '/users/7?v=1',
      '/users/7?v=mine',
    ]);
  });

  it("adds the mount path, and keeps the caller's version", async () => {
    const http = await serve({ versions: [1, 2] }, (route) => {
      const links = (req, res) =>
        res.json([
          http.api.url('a', { id: 7 }, { req }),
          http.api.url('a', { id: 7 }, { req, version: 2 }),
        ]);
      route.get('/a/:id', links).name('a');
    });
    await http.get('/api/v1.5/a/1').expect(['/api/v1/a/7', '/api/v2/a/7']);
  });

  it('refuses what would lead nowhere, or elsewhere', () => {
    const api = apiWith();
    expectConfigError(() => api.url('nobody'), 'name_unknown', 'nobody');
    expectConfigError(() => api.url('user'), 'url_invalid', 'id');
    expectConfigError(() => api.url('user', null), 'url_invalid', 'id');
    expectConfigError(() => api.url('user', { id: '..' }), 'url_invalid', '..');
    const noText = Object.create(null);
    expectConfigError(() => api.url('user', { id: noText }), 'url_invalid', "text for 'id'");
    expectConfigError(() => api.url('user', { id: 1, q: noText }), 'url_invalid', "text for 'q'");
    expect(api.url('user', { id: '\ud800' })).to.match(/\/%EF%BF%BD$/);
    expectConfigError(() => api.url('old'), 'url_invalid', 'one that has: 1');
    expectConfigError(() => api.url('user', { id: 1 }, { version: 9 }), 'version_unknown', '9');
  });
});
