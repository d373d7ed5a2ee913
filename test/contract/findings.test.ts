import { expect } from 'chai';
import { renameField } from 'express-lapiv';
import { z } from 'zod';
import { routesOf } from '../../src/contract/findings';
import { echo } from '../support/http';
import { api, findings } from './support';

const text = z.string();

describe('a finding', () => {
  function linked(count, hasNote) {
    const all = Array.from({ length: count }, (_, at) =>
      z
        .object({
          id: text,
          ...((at > 0 || hasNote) && { note: text }),
          get next() {
            return z.union([all[(at + 1) % count], z.object({ gone: z.boolean() })]);
          },
          get far() {
            return all[(at + 7) % count].optional();
          },
        })
        .meta({ id: `M${at}` }),
    );
    const declare = (route) =>
      all.forEach((returns, at) => route.get(`/m${at}`, echo).describe({ returns }));
    return api(declare, [1, 2]).releases({ all: { '1': [renameField('key', 'id')] } });
  }

  it('stands for one cause, in every version and on every route that reaches it', () => {
    const { failures, unlocked } = findings(linked(40, true), linked(40, false));
    expect([failures.length, unlocked.length]).to.eql([1, 0]);
    const [{ versions, home, places }] = failures;
    expect(versions).to.eql(['1', '2']);
    expect(home).to.eql({ name: 'M0', path: ['note'] });
    expect(routesOf({ places })).to.have.length(40);
    const messageOn = (route) => places.find((place) => place.route === route).message();
    expect(places[0].route).to.equal('GET /m0');
    expect(messageOn('GET /m26')).to.equal('the response 200: field far.far.note is gone');
  });

  it('stands for an unnamed schema in all its places', () => {
    const using = (address) =>
      api((route) => {
        const order = z.object({ billing: address, shipping: address });
        route.post('/a', echo).validate({ body: address }).describe({ returns: order });
      });
    const { failures } = findings(
      using(z.object({ city: text, zip: text })),
      using(z.object({ city: text })),
    );
    expect(failures.map(({ places }) => places.map(({ paths }) => paths()))).to.eql([
      [
        [['zip']],
        [
          ['billing', 'zip'],
          ['shipping', 'zip'],
        ],
      ],
    ]);
  });
});
