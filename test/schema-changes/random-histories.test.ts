import Ajv from 'ajv/dist/2020';
import { expect } from 'chai';
import express from 'express';
import { changesTo, createApiRouter } from 'express-lapiv';
import { openApi } from 'express-lapiv/openapi';
import fc from 'fast-check';
import { runs } from '../support/fuzz';
import { mount } from '../support/http';
import { bodyOf, fitting, replyOf } from '../support/openapi';
import { RandomHistory, withoutEmptyGroups } from './random-history';

const expectFit = (fits, value) =>
  expect(fits(value), JSON.stringify([value, fits.errors])).to.equal(true);

describe('random changes to nested and recursive schemas', () => {
  it('give each version its own shape, as its document says, and touch nothing else', async function () {
    this.timeout(0);
    const property = fc.asyncProperty(fc.gen(), async (gen) => {
      const history = new RandomHistory((max) => gen(fc.nat, { max }));
      const { versions, latest, schema } = history;
      const changes = Object.entries(history.rules).map(([name, rules]) => changesTo(name, rules));
      let received, reply;
      const api = createApiRouter({ versions, changes }).lapiv((route) => {
        route
          .post('/a', express.json(), (req, res) => {
            received = req.body;
            res.json(reply);
          })
          .describe({
            requestBody: { content: { 'application/json': { schema } } },
            returns: schema,
          });
      });
      const http = await mount(api);
      const isValidNow = new Ajv({ strict: false }).compile(schema);

      for (const version of versions) {
        const [request, answer] = [history.valueIn(version), history.valueIn(latest)];
        reply = answer.shownIn(latest);
        const sent = request.shownIn(version);
        const { body } = await http.post(`/api/v${version}/a`).send(sent).expect(200);

        expect(withoutEmptyGroups(received)).to.eql(request.shownIn(latest));
        expect(withoutEmptyGroups(body)).to.eql(answer.shownIn(version));
        expect(reply).to.eql(answer.shownIn(latest));
        expectFit(isValidNow, received);
        const document = openApi(api, version);
        const { post } = document.paths[`/v${version}/a`];
        expectFit(fitting(document, bodyOf(post)), sent);
        expectFit(fitting(document, replyOf(post)), body);
      }
    });
    await fc.assert(property, runs(40));
  });
});
