import { EventEmitter } from 'node:events';
import { Type } from 'class-transformer';
import { Equals, IsDefined, ValidateNested } from 'class-validator';
import { Customer } from '../customers/schemas';

export class ShopEvent {
  @Equals('customer.created')
  type!: 'customer.created';

  @IsDefined()
  @ValidateNested()
  @Type(() => Customer)
  customer!: Customer;
}

const MAX_EVENTS = 100;

/** Oldest first, and always in the current shape. */
export let recentEvents: readonly ShopEvent[] = [];

export const shopEvents = new EventEmitter<{ event: [ShopEvent] }>();

export function publish(event: ShopEvent): void {
  recentEvents = [...recentEvents, event].slice(-MAX_EVENTS);
  shopEvents.emit('event', event);
}
