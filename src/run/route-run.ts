import type { NextFunction, Request, Response } from 'express';
import type { ChangeSet } from '../changes/change-set';
import { createChangeSet } from '../changes/create-change-set';
import { currentRun } from '../changes/current-run';
import type { ApiError } from '../errors/api-error';
import type { RequestShapes } from '../schemas/shape';
import { isErrorStep, type Step } from '../support/steps';
import { andThen, asFailure, attempt } from '../support/promises';
import { Preconditions } from './reply/entity-tags';
import { hold } from './reply/held-response';
import { interceptReplies } from './reply/interceptor';
import { ReplyUpdate } from './reply/reply-update';
import { RequestUpdate } from './request/request-update';
import { type Checkpoint, errorStageAt, type RoutePlan } from './route-plan';
import { callStep, runSteps } from './run-steps';
import { keepStatementsInEvents, withStatements } from './version-statement';

/**
 * One request on its way through one route. It runs the stages in turn, has the request brought up
 * to date before them and the reply changed after them, and decides what a failure leads to.
 */
export class RouteRun {
  /** None, once the route has declined the request. */
  changeSet: ChangeSet;
  /** What was thrown or refused, for `reply.error`. */
  error: unknown;
  #state: 'running' | 'left' | 'failed' = 'running';
  #position = 0;
  #passed: Map<unknown, unknown> | undefined;
  #request: RequestUpdate | undefined;
  #undoValidation: (() => void) | undefined;
  #preconditions: Preconditions | undefined;
  /** What the wrappers on `res` hand a reply to. Routes that a request passes in turn share it. */
  #interception: { reply: ReplyUpdate | undefined } | undefined;
  /** The run around this one, and the last one inside it, where a mount holds another API router. */
  #outer: RouteRun | undefined;
  #inner: RouteRun | undefined;
  /** The request's place in Express's routers at the start. */
  readonly #place: Pick<Request, 'baseUrl' | 'url' | 'next'>;
  readonly #plan: RoutePlan;
  readonly #req: Request;
  readonly #res: Response;
  readonly #exit: NextFunction;

  static of(req: Request): RouteRun | undefined {
    return currentRun.get(req) as RouteRun | undefined;
  }

  /** `exit` gets the request when the route passes it on. */
  constructor(plan: RoutePlan, req: Request, res: Response, exit: NextFunction) {
    this.changeSet = plan.changeSet;
    this.#plan = plan;
    this.#req = req;
    this.#res = res;
    this.#exit = exit;
    this.#place = { baseUrl: req.baseUrl, url: req.url, next: req.next };
  }

  /** Undefined if no change edits replies. */
  get reply(): ReplyUpdate | undefined {
    return this.#interception?.reply;
  }

  /** The middleware that the request has passed, on this route or an earlier one, and what it saw. */
  get passed(): Map<unknown, unknown> {
    return (this.#passed ??= new Map());
  }

  get shapes(): RequestShapes {
    return this.#plan.shapes;
  }

  /** Whether a change has failed, so that only the app's error handler may answer. */
  get hasFailed(): boolean {
    return this.#state === 'failed';
  }

  /**
   * `laterEditsReplies` says that a route which may get the request next has changes to replies.
   * Their wrappers must be on `res` before those of any `route.use` middleware.
   */
  start(laterEditsReplies: boolean): void {
    const [plan, req, res] = [this.#plan, this.#req, this.#res];
    const latest = RouteRun.of(req);
    if (latest) this.#follow(latest);
    currentRun.set(req, this);
    req.next = this.#nextOfRouter;
    this.#preconditions = Preconditions.of(req);

    if (plan.request) {
      this.#request ??= new RequestUpdate(req, res, this.#outer && this.#outer.#request);
      this.#request.begin(plan.request);
    }
    if (laterEditsReplies || plan.changeSet.replyEdits.length > 0) this.#interceptReplies();
    if (plan.changeSet.statements.size > 0) keepStatementsInEvents(req, [req, res]);
    this.#next();
  }

  /** `undo` takes back what validation has put on the request. */
  undoOnDecline(undo: () => void): void {
    this.#undoValidation = undo;
  }

  /** Keeps what an earlier route has done to the request, so that nothing is done twice. */
  #follow(latest: RouteRun): void {
    this.#passed = latest.#passed;
    let earlier: RouteRun | undefined = latest;
    if (latest.#state === 'running') {
      this.#outer = latest;
      earlier = latest.#inner;
      latest.#inner = this;
    }
    if (!earlier) return;
    earlier.#dropChangesToReply();
    this.#request = earlier.#request;
    this.#interception = earlier.#interception;
  }

  #interceptReplies(): void {
    const [plan, req, res] = [this.#plan, this.#req, this.#res];
    const interception = this.#interception ?? { reply: undefined };
    if (!this.#interception) interceptReplies(res, () => interception.reply);
    this.#interception = interception;
    if (plan.changeSet.replyEdits.length > 0)
      interception.reply ??= new ReplyUpdate(plan, req, res, this.#preconditions, this);
  }

  #dropChangesToReply(): void {
    this.#preconditions?.restore();
    if (this.#interception && !this.reply?.isChanged) this.#interception.reply = undefined;
  }

  /** `res.sendFile` and `res.format` report to `req.next`, and error handlers in `route.use` must hear it. */
  readonly #nextOfRouter = (signal?: unknown): void => {
    this.#next(signal ?? 'route');
  };

  /** The `next` of every stage. It behaves as that of an Express route. */
  readonly #next = (signal?: unknown): void => {
    if (this.#state === 'failed') return;
    const { stages } = this.#plan;
    if (signal === 'route' || signal === 'router') this.#position = stages.length;
    else if (signal && this.#refuseInsteadOf(signal)) return;
    else if (signal) {
      this.error = signal;
      this.#position = errorStageAt(this.#plan, this.#position);
    }

    let stage = stages[this.#position++];
    while (stage && isErrorStep(stage.step) !== Boolean(signal)) stage = stages[this.#position++];
    if (!stage) this.#leave(signal);
    else if (stage.checkpoint) this.#updateRequest(stage.checkpoint, stage.step);
    else callStep(stage.step, signal, this.#req, this.#res, this.#next);
  };

  #updateRequest(checkpoint: Checkpoint, step: Step): void {
    const [req, res] = [this.#req, this.#res];
    attempt(
      () =>
        andThen(this.#request?.update(checkpoint), (outcome) => {
          if (!outcome) callStep(step, undefined, req, res, this.#next);
          else if (outcome === 'skip') this.#next();
          else if (outcome !== 'answered') this.#refuse(outcome);
        }),
      (reason) => {
        this.#giveUp();
        this.#handleFailure(reason);
      },
    );
  }

  /** Middleware that expects `req.body` crashes on a broken one, which is the client's fault. */
  #refuseInsteadOf(error: unknown): boolean {
    const refusal = error instanceof TypeError ? this.#request?.brokenBody : undefined;
    if (refusal) this.#refuse(refusal);
    return refusal !== undefined;
  }

  #refuse(refusal: ApiError): void {
    const from = this.#position;
    const passOn = (signal?: unknown): void => {
      this.#runErrorStages(from, signal, (left) => {
        this.#leave(left);
      });
    };
    const [req, res] = [this.#req, this.#res];
    attempt(() => withStatements(req, () => this.#plan.refuse(refusal, req, res, passOn)), passOn);
  }

  /** Error middleware may answer, but cannot resume the route with a half-made change. */
  #runErrorStages(from: number, error: unknown, done: NextFunction): void {
    const steps = this.#plan.stages.slice(from).map(({ step }) => step);
    const finish = (signal?: unknown): void => {
      done(signal && signal !== 'route' ? signal : 'router');
    };
    runSteps(steps.filter(isErrorStep), this.#req, this.#res, finish, error);
  }

  #leave(signal: unknown): void {
    if (this.#state === 'failed') return;
    const { reply } = this;
    if (signal === 'route') this.#decline();
    const exit = (): void => {
      this.#state = 'left';
      this.#passOn(signal);
    };
    if (reply?.isHeld) {
      reply.whenSent(exit);
    } else if (reply && signal && signal !== 'route' && signal !== 'router') {
      reply.offer(signal, exit);
    } else exit();
  }

  /** Whatever answers next gets the request as it came, and none of this route's changes. */
  #decline(): void {
    this.#undoValidation?.();
    this.#request?.undo();
    this.#dropChangesToReply();
    if (this.changeSet.changes.length > 0)
      this.changeSet = createChangeSet([], this.changeSet.instances);
  }

  /** Takes the failure of a change to the reply. The new shape is never sent instead. */
  fail(reason: unknown): void {
    const hasLeft = this.#state === 'left';
    const { next } = this.#req;
    this.#giveUp();
    // The action may still be running, and must not answer in the error handler's place.
    const release = hold(this.#res);
    setImmediate(() => {
      release();
      // Outside the route, as for the reply of the app's error handler, the current router gets it.
      if (hasLeft) next?.(asFailure(reason));
      else this.#handleFailure(reason);
    });
  }

  #giveUp(): void {
    this.#state = 'failed';
    this.reply?.abandon();
  }

  #handleFailure(reason: unknown): void {
    // The reply may have come from deep inside a mounted router.
    if (this.#req.baseUrl !== this.#place.baseUrl) Object.assign(this.#req, this.#place);
    this.#runErrorStages(0, asFailure(reason), (signal?: unknown) => {
      this.#passOn(signal);
    });
  }

  #passOn(signal: unknown): void {
    this.#req.next = this.#place.next;
    if (this.#outer) currentRun.set(this.#req, this.#outer);
    this.#exit(signal);
  }
}

/** Whether the request has its answer, or is waiting for one that only an error handler may give. */
export function isAnswered(req: Request, res: Response): boolean {
  return res.headersSent || RouteRun.of(req)?.hasFailed === true;
}
