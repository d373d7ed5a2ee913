import { expect } from 'chai';
import { z } from 'zod';
import { parseLock } from '../../src/contract/lock/read';
import { formatLock } from '../../src/contract/lock/write';
import { echo, gatewayOf } from '../support/http';
import { api, lockOf } from './support';

const [text, int] = [z.string(), z.int()];
const reply = (fields) =>
  api((route) => route.get('/a', echo).describe({ returns: z.object(fields) }));

function auth() {}

describe('the lock', () => {
  it('holds a named schema once, and again only where it changes', () => {
    const Address = z.object({ city: text }).meta({ id: 'Address' });
    const inOrder = (...methods) =>
      api(
        (route) => {
          const declare = {
            get: () =>
              route
                .get('/a', echo)
                .describe({ returns: z.object({ home: Address, work: Address }) }),
            post: () => route.post('/a', echo).validate({ body: Address }),
          };
          for (const method of methods) declare[method]();
        },
        [1, 2, 3],
      );
    const lock = lockOf(inOrder('get', 'post'));
    expect(lock).to.equal(lockOf(inOrder('post', 'get')));
    const { schemas } = JSON.parse(lock);
    expect(schemas).to.have.keys('Address', 'Address_2');
    expect(schemas.Address).to.have.length(1);
  });

  it('does not depend on the order of declarations', () => {
    const inOrder = (...paths) =>
      lockOf(api((route) => paths.forEach((path) => route.get(path, echo))));
    expect(inOrder('/b', '/é', '/a'))
      .to.equal(inOrder('/a', '/b', '/é'))
      .and.match(/^[\n -~]+$/);
    expect(lockOf(reply({ a: text, b: int }))).to.equal(lockOf(reply({ b: int, a: text })));
  });

  it('grows with what changes, and reads back as it was written', () => {
    const versions = Array.from({ length: 25 }, (_, at) => at + 1);
    const router = api((route) => {
      route
        .get('/a', gatewayOf(1, 9))
        .describe({ returns: z.object({ a: text }) })
        .removedIn(20);
      route.get('/a', echo).since(23);
    }, versions).releases({ all: { '<=4': [auth] } });
    const lock = lockOf(router);
    const [first, ...later] = JSON.parse(lock).routes['GET /a'];
    expect(first).to.have.keys('version', 'from', 'responses');
    expect(later).to.eql([
      { version: '9', from: '9' },
      { version: '20', absent: true },
      { version: '23' },
    ]);
    expect(formatLock(parseLock(lock).versions)).to.equal(lock);
  });
});
