/* eslint-disable @typescript-eslint/no-require-imports -- optional packages are loaded on use */
// A bundler follows only a literal `require`, and lets one of a missing package pass only if it
// stands directly in a `try`. A peer that only another entry needs is required there in the same
// way, so that it stays out of the bundles that do not use that entry.
import type * as ClassTransformer from 'class-transformer';
import { ConfigError, messageOf } from '../errors/config-error';

type Peer =
  | '@valibot/to-json-schema'
  | 'class-transformer'
  | 'class-transformer/cjs/storage'
  | 'class-validator'
  | 'class-validator-jsonschema';

interface StorageModule {
  readonly defaultMetadataStorage: { findExposeMetadata(type: unknown, property: string): unknown };
}

/** Loads an optional peer that some schemas need. `purpose` says what needs it. */
export function loadPeer(request: Peer, purpose: string): unknown {
  try {
    switch (request) {
      case '@valibot/to-json-schema':
        return require('@valibot/to-json-schema');
      case 'class-validator':
        return require('class-validator');
      case 'class-validator-jsonschema':
        return require('class-validator-jsonschema');
      case 'class-transformer':
        return require('class-transformer');
      case 'class-transformer/cjs/storage': {
        // Each build of the package has its own storage, and a bundler may prefer any of them.
        const isInUse = storageTest(require('class-transformer') as typeof ClassTransformer);
        const commonJs = require('class-transformer/cjs/storage') as StorageModule;
        if (isInUse(commonJs)) return commonJs;
        const es5 = require('class-transformer/esm5/storage') as StorageModule;
        return isInUse(es5) ? es5 : require('class-transformer/esm2015/storage');
      }
    }
  } catch (error) {
    throw peerError(error, request.replace('/cjs/storage', ''), purpose);
  }
}

/** Stands in for a class of the app, to see where its decorators are recorded. */
class Probe {
  declare readonly field: unknown;
}

function storageTest({ Expose }: typeof ClassTransformer): (module: StorageModule) => boolean {
  Expose()(Probe.prototype, 'field');
  return ({ defaultMetadataStorage }) =>
    defaultMetadataStorage.findExposeMetadata(Probe, 'field') !== undefined;
}

/**
 * What to throw when the `require` of a peer has failed. `name` is what `npm install` takes. If
 * the peer is there but a package that it needs is not, the error names that one.
 */
export function peerError(error: unknown, name: string, purpose: string): unknown {
  const request = /^(?:Cannot find module|Dynamic require of) ['"]((?:@[^/]+\/)?[^/'"]+)/.exec(
    messageOf(error),
  )?.[1];
  if (request === undefined || request.startsWith('.')) return error;
  const missing = name.startsWith(`${request}@`) ? name : request;
  return new ConfigError(
    'package_missing',
    `${purpose} needs the package ${missing}. Install it: npm install ${missing}`,
    { cause: error },
  );
}

/** The path of a file that is served as it is, and so cannot be part of a bundle. */
export function resolvePeer(
  request: 'swagger-ui-dist/swagger-ui-bundle.js',
  purpose: string,
): string {
  try {
    return require.resolve(request);
  } catch (cause) {
    throw new ConfigError(
      'package_missing',
      `${purpose} serves files from the package swagger-ui-dist. If the app is a bundle, mark swagger-ui-dist as external, and keep it beside the bundle. Install it: npm install swagger-ui-dist`,
      { cause },
    );
  }
}
