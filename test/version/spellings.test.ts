import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { createApiRouter, renameField } from 'express-lapiv';
import { openApi } from 'express-lapiv/openapi';
import { parseRule } from '../../src/version/rule';
import { Version } from '../../src/version/version';
import { lapiv, project } from '../cli/support';
import { writeFiles } from '../support/files';
import { expectConfigError, says, serve } from '../support/http';

describe('the spellings that other APIs use', () => {
  const SAME = {
    '2026-03': '2026-03-01',
    '2026-03-01.acacia': '2026-03-01',
    '2026-03-01-preview.01': '2026-03-01-preview.1',
    v1beta1: '1-beta.1',
    '1.2beta03': '1.2-beta.3',
    '2alpha': '2-alpha',
  };
  for (const [text, other] of Object.entries(SAME)) {
    it(`take ${text} as ${other}`, () => {
      expect(Version.parse(text).key).to.equal(Version.parse(other).key);
      expectConfigError(() => createApiRouter({ versions: [text, other] }), 'version_duplicate');
    });
  }

  it('leave a pre-release with a hyphen as it is', () => {
    expect(['1-beta1', '2026-preview'].map((text) => Version.parse(text).key)).to.eql([
      '1.0.0-beta1',
      '2026.0.0-preview',
    ]);
  });

  it('include nothing else', () => {
    const texts = ['1rc1', '1beta.1', '1betamax', 'beta1', '2026-13', '2026-3', '2026-03.acacia'];
    const dated = ['2026-02-30-preview', '2026-03-01-1', '2026-03-01.1', '2026-03-01.', '2026-03-'];
    for (const text of [...texts, ...dated]) expect(Version.parse(text), text).to.equal(undefined);
  });

  const SORTED = [
    '1alpha',
    '1beta2',
    '1beta10',
    '1',
    '2026-02-28',
    '2026-03-01-preview',
    '2026-03',
    '2026-03-02.acacia',
  ];
  it('sort with the others', () => {
    expect(createApiRouter({ versions: SORTED.toReversed() }).versions).to.eql(SORTED);
  });

  const RULES = {
    '<1beta10': '1alpha 1beta2',
    '^1beta2': '1beta2 1beta10 1',
    '>1 <2026-03': '2026-02-28',
    '==2026-03-01.acacia': '2026-03-01-preview 2026-03',
    '2026-03-01-preview': '2026-03-01-preview',
    '>2026-03': '2026-03-02.acacia',
  };
  for (const [rule, expected] of Object.entries(RULES)) {
    it(`match the rule ${rule}`, () => {
      const matching = SORTED.filter((text) => parseRule(rule)(Version.parse(text)));
      expect(matching.join(' ')).to.equal(expected);
    });
  }

  it('are served, linked and documented as they were declared', async () => {
    const deprecated = { deprecated: '2020-01-01' };
    const http = await serve(
      {
        versions: {
          v1beta1: deprecated,
          '2026-03': deprecated,
          '2026-09-30-preview': {},
          '2026-09-30.acacia': {},
        },
      },
      (route) => route.get('/a', says({ now: 1 })).name('a'),
      { a: { '<=2026-03': [renameField('then', 'now')] } },
    );
    await http
      .get('/api/v1-beta.1/a')
      .expect({ then: 1 })
      .expect('X-API-Version', '1beta1')
      .expect('Link', /<\/api\/v2026-03\/a>/);
    await http
      .get('/api/v2026-09-29/a')
      .expect('X-API-Version', '2026-03')
      .expect('Link', /<\/api\/v2026-09-30\.acacia\/a>/);
    await http.get('/api/v2026-09-30.acacia/a').expect({ now: 1 });
    await http.get('/api/v2026-09-30-preview/a').expect('X-API-Version', '2026-09-30-preview');

    expect(http.api.url('a', {}, { version: '2026-03-01' })).to.equal('/v2026-03/a');
    expect(openApi(http.api, '2026-09-30').info.version).to.equal('2026-09-30.acacia');
  });

  it('are found in any letter case, and not rounded down', async () => {
    const versions = ['1', '2beta1', '2-RC.1', '2026-03-01-preview'];
    const http = await serve({ driver: ['header', 'accept'], versions }, (route) =>
      route.get('/a', says(1)),
    );
    for (const version of versions) {
      for (const sent of [version.toUpperCase(), version.toLowerCase()]) {
        await http.get('/api/a').set('X-API-Version', sent).expect('X-API-Version', version);
        await http
          .get('/api/a')
          .accept(`application/vnd.shop.v${sent}+json`)
          .expect('X-API-Version', version);
      }
    }
  });

  it('are locked, and stay the same version under another spelling', () => {
    const apiWith = (versions) => ({
      'api.cjs': `exports.apiRouter = require('express-lapiv')
        .createApiRouter({ driver: 'header', versions: ${JSON.stringify(versions)} })
        .lapiv((route) => route.get('/a', () => {}));`,
    });
    const folder = project(apiWith(['1beta1', '2026-03', '2026-09-30-preview']));
    expect(lapiv(folder, 'check', 'api.cjs', '--update').status).to.equal(0);
    writeFiles(folder, apiWith(['1-beta.1', '2026-03-01.acacia', '2026-09-30-preview']));
    expect(lapiv(folder, 'check', 'api.cjs').status).to.equal(0);
    writeFiles(folder, apiWith(['1beta1', '2026-04', '2026-09-30-preview']));
    expect(lapiv(folder, 'check', 'api.cjs').status).to.equal(1);
  });
});

describe('a Date from another realm', () => {
  it('is taken wherever a Date is', async () => {
    const date = (text) => runInNewContext(`new Date('${text}')`);
    const policy = { deprecated: date('2026-01-01'), sunset: date('2028-01-01') };
    const brownouts = [{ from: date('2027-01-01'), to: date('2027-01-02') }];
    const http = await serve(
      { versions: { 1: { ...policy, brownouts }, 2: {} }, now: () => date('2027-01-01') },
      (route) => route.get('/a', says(1)).deprecated(policy),
    );
    await http.get('/api/v1/a').expect(410).expect('Retry-After', '86400');
    await http.get('/api/v2/a').expect('Sunset', 'Sat, 01 Jan 2028 00:00:00 GMT');
  });
});
