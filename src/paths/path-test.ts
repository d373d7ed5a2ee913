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

function ignore(): void {
  // Nothing to do.
}
