import { dirname } from 'node:path';
import { type Request, Router } from 'express';
import { isRetiring } from '../../lifecycle/deprecation-headers';
import type { ApiRouter } from '../../router/api-router';
import { resolvePeer } from '../../support/peers';
import { cached } from '../../support/values';
import { modelOf } from '../../table/registry';
import type { RouteTable } from '../../table/route-table';
import type { KnownVersion } from '../../version/known-versions';
import { buildDocument, checkOpenApiOptions, type OpenApiOptions } from '../document';
import { SCRIPT, STYLE } from './assets';
import { contentSecurityPolicy, type PageContent, renderPage } from './html';

/**
 * A router that serves a docs page with a version switch, and each version's OpenAPI document as
 * `/<version>.json`. It needs the package `swagger-ui-dist`.
 *
 * @example
 * app.use('/docs', docs(apiRouter, { info: { title: 'Shop API' }, basePath: '/api' }));
 */
export function docs(apiRouter: ApiRouter, options: OpenApiOptions = {}): Router {
  const { table } = modelOf(apiRouter);
  checkOpenApiOptions('docs()', options);
  const root = dirname(resolvePeer('swagger-ui-dist/swagger-ui-bundle.js', 'docs()'));
  const { basePath = '', info } = options;
  const policy = contentSecurityPolicy(
    URL.canParse(basePath) ? new URL(basePath).origin : undefined,
  );
  const documents = new WeakMap<KnownVersion, string>();

  const router = Router();
  router.get('/', (req, res) => {
    const content = {
      title: info?.title ?? 'API',
      base: folderOf(req),
      versions: choicesOf(table),
    };
    res.set('Content-Security-Policy', policy).type('html').send(renderPage(content));
  });
  router.get('/page.js', (_req, res) => res.type('js').send(SCRIPT));
  router.get('/page.css', (_req, res) => res.type('css').send(STYLE));
  for (const file of ['swagger-ui.css', 'swagger-ui-bundle.js']) {
    router.get(`/${file}`, (_req, res) => {
      res.sendFile(file, { root });
    });
  }
  router.get('/:file', (req, res, next) => {
    const version = table.versions.all.find(({ text }) => `${text}.json` === req.params.file);
    if (!version) next();
    else
      res
        .type('json')
        .send(
          cached(documents, version, () => JSON.stringify(buildDocument(table, version, options))),
        );
  });
  return router;
}

/** Relative, so that the page also works behind a proxy that adds a prefix. */
function folderOf(req: Request): string {
  const [path = ''] = req.originalUrl.split('?', 1);
  const last = path.slice(path.lastIndexOf('/') + 1);
  return last === '' ? './' : `./${last}/`;
}

/** The versions that are still served, newest first. */
function choicesOf(table: RouteTable): PageContent['versions'] {
  const { supported, latest } = table.versions.calendar.at(table.now());
  return supported.toReversed().map((version) => ({
    value: version.text,
    label: version.text + (isRetiring(table.versions.policyOf(version)) ? ' (deprecated)' : ''),
    selected: version === latest,
  }));
}
