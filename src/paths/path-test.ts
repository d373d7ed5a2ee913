import { type Request, type Response, Router, type RouterOptions } from 'express';

/** Whether Express matches a request's path. */
export type PathTest = (path: string) => boolean;

/** Takes the place of a response, and only notes that Express has answered. */
class AllowReply {
  isSent = false;

  // Express 5 calls setHeader() and end(), and Express 4 set() and send().
  readonly setHeader = ignore;
  readonly set = ignore;

  end(): void {
    this.isSent = true;
  }

  send(): void {
    this.end();
  }
}

/**
 * Asks Express which methods a path allows. A router answers that by itself and runs no layer, so
 * tracing tools, which watch the layers, never see the question.
 */
export function createPathTest(declared: string, options: RouterOptions): PathTest {
  const router = Router(options).get(declared, ignore);
  return function matches(path) {
    const reply = new AllowReply();
    let isUndecodable = false;
    router({ method: 'OPTIONS', url: path } as Request, reply as unknown as Response, (error) => {
      isUndecodable = Boolean(error);
    });
    // A parameter that cannot be decoded is still a match: Express answers it with 400.
    return reply.isSent || isUndecodable;
  };
}

// A client's path may have thousands of segments, and a mount's own path has few.
const MAX_MOUNT_SEGMENTS = 32;

/** Whether Express would enter a router that is mounted on `declared`: if any start of the path matches. */
export function createMountTest(declared: string, options: RouterOptions): PathTest {
  const matches = createPathTest(declared.replace(/\/$/, ''), { ...options, strict: false });
  return function entersMount(path) {
    const segments = path.split('/', MAX_MOUNT_SEGMENTS);
    return (
      segments.some((_segment, at) => matches(segments.slice(0, at + 1).join('/') || '/')) ||
      matches(path)
    );
  };
}

function ignore(): void {
  // Nothing to do.
}
