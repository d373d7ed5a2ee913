import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import type {
  Action,
  ActionMetadata,
  ExpressDriver,
  MiddlewareMetadata,
  ParamMetadata,
  RoutingControllersOptions,
  UseMetadata,
} from 'routing-controllers';
import { isAnswered, RouteRun } from '../run/route-run';
import { discard, streamSender } from '../routes/results';
import { isStream, isStreamable, pipeToResponse } from '../routes/streams';
import { isJsonType } from '../support/media-type';
import { isErrorStep, type Step, withNameOf } from '../support/steps';
import { isConstructor } from '../support/classes';
import { asFailure } from '../support/promises';
import { isRecord, omit } from '../support/values';
import { withoutConstructors } from '../validation/class-validation';
import { wasBodyRead } from '../run/request/peek';
import { outcomes } from './endings';
import type { Engine } from './engine';
import { parseIfText, readsTextAsJson } from './json-text';
import { restoreOldNames } from './validation-errors';

/** routing-controllers' `Action`, as its Express driver fills it. */
export interface Exchange {
  readonly request: Request;
  readonly response: Response;
  readonly next: NextFunction;
}

/** What routing-controllers would have registered on an Express app. */
export interface Recording {
  metadata?: ActionMetadata;
  readonly globals: Step[];
  /** How many of the globals come before the routes. */
  beforeCount: number;
  readonly handlers: Step[];
}

export type RecordingDriver = ExpressDriver & { readonly recording: Recording };

type ParserFactory = (options: unknown) => RequestHandler;

/** The real Express driver over a stand-in for the app, with its unsafe endings repaired. */
export function createDriver(engine: Engine, versionKeys: readonly string[]): RecordingDriver {
  const recording: Recording = { globals: [], beforeCount: 0, handlers: [] };
  // The first handler, routeGuard, hangs a request that comes to a second action.
  const recordRoute = (_path: unknown, _routeGuard: Step, ...handlers: Step[]): void => {
    recording.handlers.push(...handlers);
  };
  const app = {
    use: (_path: unknown, step: Step) => recording.globals.push(step),
    all: recordRoute,
  };

  class VersionedDriver extends engine.ExpressDriver {
    readonly recording = recording;

    override registerAction(metadata: ActionMetadata, execute: (action: Action) => unknown): void {
      recording.metadata = metadata;
      super.registerAction(metadata, execute);
    }

    override registerMiddleware(
      middleware: MiddlewareMetadata,
      options: RoutingControllersOptions,
    ): void {
      const instance = middleware.instance as { error?: ErrorRequestHandler };
      // Its own wrapper of an error handler would leave a rejection unhandled.
      const step = instance.error?.bind(instance);
      if (step)
        recording.globals.push(
          withNameOf(
            middleware.target as Step,
            (error: unknown, req: Request, res: Response, next: NextFunction) =>
              step(error, req, res, next),
          ),
        );
      else super.registerMiddleware(middleware, options);
    }

    protected override prepareMiddlewares(uses: UseMetadata[]): Step[] {
      return (super.prepareMiddlewares(uses) as Step[]).map((step, at) => {
        if (step === uses[at]?.middleware || isErrorStep(step)) return step;
        // It handles a class's rejection and also returns it, which would report it twice.
        return (req: Request, res: Response, next: NextFunction) => void step(req, res, next);
      });
    }

    override registerRoutes(): void {
      recording.beforeCount = recording.globals.length;
    }

    override getParamFromRequest(action: Action, param: ParamMetadata): unknown {
      const value: unknown = super.getParamFromRequest(action, param);
      const own =
        param.type === 'queries' && versionKeys.length > 0
          ? omit(value as Record<string, unknown>, versionKeys)
          : value;
      return this.useClassTransformer && becomesInstance(param) ? safeToTransform(own) : own;
    }

    override handleSuccess(result: unknown, metadata: ActionMetadata, action: Exchange): void {
      const { request, response, next } = action;
      outcomes.set(request, 'succeeded');
      if (isAnswered(request, response) && !continuesReply(result, action)) {
        discard(result);
        next();
        return;
      }
      const fail = (error: unknown): void => {
        this.handleError(error, metadata, action);
      };
      super.handleSuccess(safeToSend(result, action, fail), metadata, action);
    }

    override handleError(
      reason: unknown,
      metadata: ActionMetadata | undefined,
      action: Exchange,
    ): void {
      const { request, response, next } = action;
      const error = asFailure(reason);
      outcomes.set(request, 'failed');
      if (isAnswered(request, response)) {
        next(error);
        return;
      }
      const run = RouteRun.of(request);
      if (run) run.error = error;
      try {
        restoreOldNames(error, request);
        if (this.isDefaultErrorHandlingEnabled) outcomes.set(request, 'sentError');
        super.handleError(error, metadata, action);
      } catch {
        // The error cannot be sent as JSON, so the app's handler gets it.
        next(error);
      }
    }

    protected override loadBodyParser(): Record<'json' | 'text', ParserFactory> {
      const parsers = super.loadBodyParser() as Record<'json' | 'text', ParserFactory>;
      return {
        json: unlessRead(parsers.json, 'jsonParser'),
        text: unlessRead(parsers.text, 'textParser'),
      };
    }
  }
  return new VersionedDriver(app);
}

/** Whether class-transformer makes an instance of a class from what the client sent. */
function becomesInstance(param: ParamMetadata): boolean {
  const isFromClient = ['body', 'body-param', 'query', 'queries'].includes(param.type);
  const isTransformed = param.actionMetadata.options.transformRequest !== false;
  return (
    isFromClient &&
    isTransformed &&
    readsTextAsJson(param) &&
    isConstructor(param.targetType) &&
    param.targetType !== Object
  );
}

function safeToTransform(value: unknown): unknown {
  const parsed = parseIfText(value);
  return isRecord(parsed) ? withoutConstructors(parsed) : value;
}

/** A stream or bytes can still follow headers that were sent early, as for a download. */
function continuesReply(result: unknown, { request, response }: Exchange): boolean {
  const run = RouteRun.of(request);
  if (response.writableEnded || run?.hasFailed || run?.reply?.isHeld) return false;
  return result instanceof Uint8Array || (result !== response && isStreamable(result));
}

/** routing-controllers calls `pipe` on a result that has it, which lets us do the sending. */
function safeToSend(result: unknown, { request, response }: Exchange, fail: NextFunction): unknown {
  if (result === response) return result;
  // As on its own server, a Node stream gets no default Content-Type.
  const send = isStream(result) ? pipeToResponse.bind(undefined, result) : streamSender(result);
  if (send)
    return {
      pipe: () => {
        send(response, fail);
      },
    };
  if (result instanceof Uint8Array && RouteRun.of(request)?.reply?.isDue) {
    // Its own res.end() would take cached JSON past the hooks.
    const bytes = Buffer.from(result);
    return {
      pipe: () =>
        isJsonType(response.get('Content-Type')) ? response.send(bytes) : response.end(bytes),
    };
  }
  return result;
}

/** Its body-parser 1 does not notice that Express 5's parser has read the body. */
function unlessRead(createParser: ParserFactory, name: string): ParserFactory {
  return (options) => {
    const parse = createParser(options);
    const parseUnread: RequestHandler = (req, res, next) => {
      if (!wasBodyRead(req)) return parse(req, res, next);
      req.body ??= {};
      next();
    };
    // The changes know a parser by its usual name, which a minifier takes away.
    return Object.defineProperty(parseUnread, 'name', { value: name });
  };
}
