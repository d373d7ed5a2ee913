import type { Request } from 'express';
import { validationFailed } from '../errors/api-error';
import { andThen } from '../support/promises';
import type { FieldsChange, HeadChange } from './change';
import { downgrade } from './downgrade';
import type { ChangeContext } from './object-edit';
import { stepsOn } from './repeats';
import { upgradeRequest } from './request-edits';
import { VersionMiddleware } from './version-middleware';

type Hooks = Pick<VersionMiddleware, (typeof HOOKS)[number]>;

export const HOOKS = ['request', 'response', 'error', 'openapi'] as const;

/**
 * What a helper returns. An API router takes the change out of it. The hooks are only for a
 * hand-written middleware that calls them.
 */
export class ReadyChange extends VersionMiddleware {
  readonly name: string;
  readonly #change: FieldsChange | HeadChange;
  readonly #hooks: Hooks;

  constructor(change: FieldsChange | HeadChange) {
    super();
    this.name = change.name;
    this.#change = change;
    this.#hooks = change.kind === 'fields' ? fieldHooks(change) : headHooks(change);
    const { description } = change;
    Object.assign(this, this.#hooks, description !== undefined && { description });
  }

  /** Undefined if the app has given it a hook of its own, which makes it a hand-written one. */
  toChange(): FieldsChange | HeadChange | undefined {
    if (HOOKS.some((hook) => this[hook] !== this.#hooks[hook])) return undefined;
    return { ...this.#change, description: this.description };
  }
}

/** The change that an entry holds, if it comes from one of the helpers. */
export function readyChangeOf(entry: unknown): FieldsChange | HeadChange | undefined {
  return entry instanceof ReadyChange ? entry.toChange() : undefined;
}

function fieldHooks(change: FieldsChange): Hooks {
  const hooks: Hooks = {};
  const [requestStep] = stepsOn('request', [change]);
  const replySteps = stepsOn('response', [change]);
  if (requestStep) {
    hooks.request = (req) =>
      andThen(upgradeRequest(req, requestStep, [change]), (issues) => {
        if (issues.length > 0) throw validationFailed(issues);
      });
  }
  if (replySteps.length > 0) {
    // A caller may leave `req` out, which only `reshape` would miss.
    hooks.response = (reply, req?: Request) =>
      downgrade(reply, replySteps, { version: req?.apiVersion, req } as ChangeContext);
  }
  return hooks;
}

function headHooks({ edit }: HeadChange): Hooks {
  const changeHead: Hooks['response'] = (reply, { res }) => {
    reply.status = edit.status?.(reply.status) ?? reply.status;
    if (res) edit.reply?.(res);
  };
  return {
    ...(edit.request && { request: (req) => edit.request?.(req.headers) }),
    response: changeHead,
    error: changeHead,
  };
}
