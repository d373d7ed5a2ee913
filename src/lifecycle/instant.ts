import { types } from 'node:util';
import { ConfigError, show } from '../errors/config-error';
import { isCalendarDay } from '../support/calendar-day';

/** A `Date`, or ISO 8601 text: a day (midnight UTC), or a time with its zone. */
export type DateInput = Date | string;

const TIME_WITH_ZONE =
  /^(?:T(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?(?:Z|[+-](?:[01]\d|2[0-3]):?[0-5]\d))?$/;

// An HTTP date has a year of four digits.
const EARLIEST = Date.parse('0000-01-01');
const LATEST = Date.parse('9999-12-31T23:59:59.999Z');

/** Milliseconds since 1970, whatever the server's time zone. */
export function parseInstant(input: unknown, place: string): number {
  // Under Jest, a Date may come from another realm, and then fails instanceof.
  const time = types.isDate(input) ? input.getTime() : parseText(input);
  if (time >= EARLIEST && time <= LATEST) return time;
  throw new ConfigError(
    'date_invalid',
    `${show(input)} in ${place} is not a real date with a zone. Write a day such as '2027-06-01', a time such as '2027-06-01T09:00Z', or a Date.`,
  );
}

function parseText(text: unknown): number {
  if (typeof text !== 'string') return NaN;
  const isValid = isCalendarDay(text.slice(0, 10)) && TIME_WITH_ZONE.test(text.slice(10));
  return isValid ? Date.parse(text) : NaN;
}

/** The day in UTC, as `YYYY-MM-DD`. */
export function formatDay(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}
