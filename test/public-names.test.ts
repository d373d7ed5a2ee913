import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT, temporaryFolder } from './support/files';
import { readPublicNames } from './support/public-names';

const ENTRIES = ['index.d.ts', 'openapi/index.d.ts', 'routing-controllers/index.d.ts'];

// Aliases that only compute or shorten another type. No user writes them, so they may change.
const TYPE_HELPERS = [
  'ActionHandler',
  'InnerPaths',
  'MaybePromise',
  'NamesIn',
  'Nested',
  'Output',
  'Params',
  'RouteStep',
  'StandardResult',
  'UrlValue',
  'ValueOf',
  'VersionValue',
];

const MAIN_NAMES = [
  'action',
  'ApiRouter.lapiv',
  'ApiRouter.migrate',
  'ApiRouter.releases',
  'BaseDriver',
  'changesTo',
  'createApiRouter',
  'docs',
  'GatewayController',
  'openApi',
  'renameField',
  'RouteBuilder.get',
  'RouteBuilder.resource',
  'useGateways',
  'VersionMiddleware',
  'VersionStatement',
];

describe('the public names', () => {
  let names;
  before(() => (names = readPublicNames(join(ROOT, 'dist'), ENTRIES)));

  it('each have a doc comment', () => {
    expect(names.uncommented).to.eql([]);
  });

  it('have an example, if they are among the main ones', () => {
    expect(MAIN_NAMES.filter((name) => !names.withExample.includes(name))).to.eql([]);
  });

  it('include every type that a public signature names', () => {
    expect(names.unexported).to.have.members(TYPE_HELPERS);
  });

  it('are read by a check that finds each kind of gap', () => {
    const folder = temporaryFolder({
      'index.d.ts': "export { bare, type Options, Thing } from './inner';",
      'inner.d.ts': `
        import type { Request } from 'express';
        export interface Argument {}
        export interface Base {}
        export declare function bare<T>(argument: Argument, req: Request, more: T): Options;
        /** Said. */
        export interface Options extends Base {
          /** Said. */
          outer: { inner: string };
        }
        /** @example new Thing() */
        export declare class Thing {
          #private;
          method(): void;
        }`,
    });
    expect(readPublicNames(folder, ['index.d.ts'])).to.eql({
      uncommented: ['bare', 'Options.outer.inner', 'Thing', 'Thing.method'],
      withExample: ['Thing'],
      unexported: ['Argument', 'Base'],
    });
  });
});
