import type { ChangeSet } from '../changes/change-set';
import type { Chain } from '../routes/declaration';
import { usesBody } from '../run/request/request-update';
import type { Checkpoint, RoutePlan, Stage } from '../run/route-plan';
import { isErrorStep, type Step } from '../support/steps';
import { parserNameOf } from './parsers';

/** The parts of a route, in the order that they run. */
export interface RouteParts {
  /** `route.use` middleware and `param()` callbacks, which see the request as it came. */
  readonly scoped: readonly Step[];
  readonly middleware: readonly Step[];
  readonly chain: Chain;
  readonly validation: readonly Step[];
  readonly validatesBody: boolean;
  readonly errorHandlers: readonly Step[];
}

/** Puts a route's parts in a row, and says before which of them the request is brought up to date. */
export function layOut(
  { scoped, middleware, chain, validation, validatesBody, errorHandlers }: RouteParts,
  { requestEdits }: ChangeSet,
): Pick<RoutePlan, 'stages' | 'ownStages' | 'request'> {
  const own = [...middleware, ...chain.before];
  const last = [...validation, ...chain.run, ...errorHandlers];
  const ownIn = (stages: readonly Stage[]): RoutePlan['ownStages'] => ({
    from: scoped.length,
    to: stages.length - last.length,
  });
  if (requestEdits.length === 0 && !validatesBody) {
    const stages = stagesOf([...scoped, ...own, ...last]);
    return { stages, ownStages: ownIn(stages), request: undefined };
  }

  // A known parser makes the changes wait, so that they run once. It never decides who gets the bytes.
  const afterParsers = endOfFirstParsers(own);
  const editsFrom = Math.max(
    afterParsers,
    chain.editsFrom ? middleware.length + chain.editsFrom : 0,
  );
  const edits = requestEdits.filter((edit) => edit.part !== 'middleware');
  const listed = requestEdits.filter((edit) => edit.part === 'middleware');
  const hasParser =
    afterParsers > 0 || listed.some(({ step }) => parserNameOf(step) === 'jsonParser');

  const listedStages = listed.flatMap((entry, earlierCount) =>
    stagesOf([entry.step], {
      editCount: requestEdits.indexOf(entry) - earlierCount,
      isLast: false,
      listed: entry.step,
    }),
  );
  // Any middleware may be the one that reads the body, so each has a checkpoint after it.
  const stages = [
    ...stagesOf([...scoped, ...own.slice(0, editsFrom)]),
    ...listedStages,
    ...stagesOf(own.slice(editsFrom), { editCount: edits.length, isLast: false }),
    ...stagesOf(last, { editCount: edits.length, isLast: true }),
  ];
  const request = {
    edits,
    parsesJson: !hasParser && (validatesBody || edits.some(usesBody)),
    requiresBody: validatesBody || edits.some(({ part }) => part === 'body'),
    hasListed: listed.length > 0,
    isMount: chain.isMount === true,
  };
  return { stages, ownStages: ownIn(stages), request };
}

/** The place after the first parser and any that follow it directly, or 0. */
function endOfFirstParsers(steps: readonly Step[]): number {
  const first = steps.findIndex(parserNameOf);
  if (first === -1) return 0;
  const end = steps.findIndex((step, at) => at > first && !parserNameOf(step));
  return end === -1 ? steps.length : end;
}

function stagesOf(steps: readonly Step[], checkpoint?: Checkpoint): Stage[] {
  return steps.map((step) => ({ step, checkpoint: isErrorStep(step) ? undefined : checkpoint }));
}
