import { RequestSlot } from '../support/request-slot';
import type { RequestShapes } from '../schemas/shape';
import type { ChangeSet } from './change-set';

/** The run of the route that has the request, or had it last. */
export const currentRun = new RequestSlot<{
  readonly changeSet: ChangeSet;
  readonly shapes: RequestShapes;
}>('run');
