import { expect } from 'chai';
import { createApiRouter, renameField } from 'express-lapiv';
import { expectConfigError, gatewayOf, isExpress4, says, serve } from '../support/http';

const OPTIONS = { versions: [1, 2, 3] };
const DEPRECATED = { versions: { 1: { deprecated: '2020-01-01' }, 2: {} } };

const renamed = (old, current) => (route) => {
  route
    .get(old, says({ fullName: 'A' }))
    .name('user')
    .removedIn(2);
  route
    .get(current, says({ fullName: 'A' }))
    .name('user')
    .since(2);
};

describe('one name for a renamed path', () => {
  it('is followed by url() and by release keys', async () => {
    const releases = { user: { '<3': [renameField('name', 'fullName')] } };
    const http = await serve(OPTIONS, renamed('/people/:id', '/users/:id'), releases);
    const urls = [1, 2, 3].map((version) => http.api.url('user', { id: 7 }, { version }));
    expect(urls).to.eql(['/v1/people/7', '/v2/users/7', '/v3/users/7']);
    const bodies = await Promise.all(urls.map(async (url) => (await http.get(`/api${url}`)).body));
    expect(bodies).to.eql([{ name: 'A' }, { name: 'A' }, { fullName: 'A' }]);
  });

  const [optional, rest] = isExpress4 ? ['/:id?', '/*'] : ['{/:id}', '/*rest'];
  for (const [old, current, asked, successor] of [
    ['/people/:id', '/users/:id', '/PEOPLE/a%2Fb/', '/users/a%2Fb'],
    ['/:team/people/:id', '/users/:id/in/:team', '/red/people/7', '/users/7/in/red'],
    ['/files/:name.:type', '/:type/:name', '/files/a.b.txt', '/txt/a.b'],
    [`/people${optional}`, `/users${optional}`, '/people', '/users'],
    [`/files${rest}`, `/blobs${rest}`, '/files/a/b', '/blobs/a/b'],
  ]) {
    it(`links ${asked} to its successor ${successor}`, async () => {
      const http = await serve(DEPRECATED, renamed(old, current));
      await http
        .get(`/api/v1${asked}`)
        .expect(200)
        .expect('Link', `</api/v2${successor}>; rel="successor-version"`);
      await http.get(`/api/v2${successor}`).expect(200);
    });
  }

  it('links to the named route, also where another has taken the old path', async () => {
    const http = await serve(DEPRECATED, (route) => {
      renamed('/people/:id', '/users/:id')(route);
      route.get('/people/:id', says('other')).since(2);
    });
    await http.get('/api/v1/people/7').expect('Link', /^<\/api\/v2\/users\/7>/);
  });

  it('needs no bounds for gateways without fallback', () => {
    const api = createApiRouter({ fallback: false }).lapiv((route) => {
      route.get('/a', gatewayOf(1)).name('n');
      route.get('/b', gatewayOf(2)).name('n');
    });
    expect([1, 2].map((version) => api.url('n', {}, { version }))).to.eql(['/v1/a', '/v2/b']);
  });

  it('is refused if a version has both paths, or if their parameters differ', () => {
    const refuses = (declare, text) =>
      expectConfigError(() => createApiRouter(OPTIONS).lapiv(declare), 'name_duplicate', text);
    refuses(renamed('/people/:id', '/users/:userId'), 'the same parameter names');
    refuses((route) => {
      route.get('/a', says(1)).name('n').removedIn(5);
      route.get('/b', says(2)).name('n').since(4);
    }, 'in different versions');
  });
});
