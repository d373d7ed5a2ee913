import { ConfigError } from '../errors/config-error';

/** The path of an optional peer package or of a file in it. `purpose` says what needs it. */
export function resolvePeer(request: string, purpose: string): string {
  try {
    return require.resolve(request);
  } catch (cause) {
    const name = request.replace(/\/.*/, '');
    throw new ConfigError(
      'package_missing',
      `${purpose} needs the package ${name}. Install it: npm install ${name}`,
      { cause },
    );
  }
}

export function loadPeer(request: string, purpose: string): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- optional, so loaded on use
  return require(resolvePeer(request, purpose));
}
