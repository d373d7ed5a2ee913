import type { NextFunction, Request, Response } from 'express';
import { type ChangeSet, createChangeSet } from '../changes/change-set';
import { currentRun } from '../changes/current-run';
import type { ApiError } from '../errors/api-error';
import type { RequestShapes } from '../schemas/shape';
import { isErrorStep, type Step } from '../support/steps';
import { andThen, asFailure, attempt } from '../support/values';
import { Preconditions } from './reply/entity-tags';
import { hold } from './reply/held-response';
import { interceptReplies } from './reply/interceptor';
import { ReplyUpdate } from './reply/reply-update';
import { RequestUpdate } from './request/request-update';
import type { Checkpoint, RoutePlan } from './route-plan';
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
  /** Undefined if no change edits replies. */
  reply: ReplyUpdate | undefined;
  #state: 'running' | 'left' | 'failed' = 'running';
  #position = 0;
  #request: RequestUpdate | undefined;
  #preconditions: Preconditions | undefined;
  #isIntercepting = false;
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
  }

  get shapes(): RequestShapes {
    return this.#plan.shapes;
  }

  /** Whether a change has failed, so that only the app's error handler may answer. */
  get hasFailed(): boolean {
    return this.#state === 'failed';
  }

  start(): void {
    const [plan, req, res] = [this.#plan, this.#req, this.#res];
    const earlier = RouteRun.of(req);
    if (earlier) this.#takeOver(earlier);
    currentRun.set(req, this);
    this.#preconditions = Preconditions.of(req);

    if (plan.request) (this.#request ??= new RequestUpdate(req, res)).begin(plan.request);
    if (plan.changeSet.replyEdits.length > 0) this.#changeReplies();
    if (plan.changeSet.statements.size > 0) keepStatementsInEvents(req, [req, res]);
    this.#next();
  }

  /** Keeps what an earlier route has done to the request, so that nothing is done twice. */
  #takeOver(earlier: RouteRun): void {
    earlier.#preconditions?.restore();
    this.#request = earlier.#request;
    this.#isIntercepting = earlier.#isIntercepting;
    if (earlier.reply?.isChanged) this.reply = earlier.reply;
  }

  #changeReplies(): void {
    const req = this.#req;
    this.reply ??= new ReplyUpdate(this.#plan, req, this.#res, this.#preconditions, this);
    if (!this.#isIntercepting) interceptReplies(this.#res, () => RouteRun.of(req)?.reply);
    this.#isIntercepting = true;
  }

  /** The `next` of every stage. It behaves as that of an Express route. */
  readonly #next = (signal?: unknown): void => {
    if (this.#state === 'failed') return;
    const { stages } = this.#plan;
    if (signal === 'route' || signal === 'router') this.#position = stages.length;
    else if (signal && this.#refuseInsteadOf(signal)) return;
    else if (signal) this.error = signal;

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
      this.#exit(signal);
    };
    if (reply?.isHeld) {
      reply.whenSent(exit);
    } else if (reply && signal && signal !== 'route' && signal !== 'router') {
      reply.offer(signal, exit);
    } else exit();
  }

  /** Whatever answers next gets the request as it came, and none of this route's changes. */
  #decline(): void {
    this.#request?.undo();
    this.#preconditions?.restore();
    if (!this.reply?.isChanged) this.reply = undefined;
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
    this.#runErrorStages(0, asFailure(reason), this.#exit);
  }
}

/** Whether the request has its answer, or is waiting for one that only an error handler may give. */
export function isAnswered(req: Request, res: Response): boolean {
  return res.headersSent || RouteRun.of(req)?.hasFailed === true;
}
