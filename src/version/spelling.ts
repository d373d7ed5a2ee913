import { isCalendarDay } from '../support/calendar-day';

/** What a version's text means, however it is spelled. */
export interface VersionParts {
  /** Three numbers, as in `2.1.0`, or a day, as in `2026-03-01`. */
  readonly release: string;
  /** Such as `beta.1`. Empty for a stable version. */
  readonly preRelease: string;
  readonly isDate: boolean;
}

const NUMBERS = String.raw`(\d+(?:\.\d+){0,2})`;
const PRE_RELEASE = String.raw`([a-z][\da-z-]*(?:\.[\da-z-]+)*)`;

/** `2`, `2.1.3`, `3-beta.1` */
const NUMBERED = new RegExp(`^${NUMBERS}(?:-${PRE_RELEASE})?$`, 'i');
/** `1beta1`, `2alpha`, as Google's and Kubernetes' APIs write them. */
const STAGED = new RegExp(String.raw`^${NUMBERS}(alpha|beta)(\d*)$`, 'i');
/** `2026-03`, `2026-03-01`, `2026-03-01-preview`, `2026-03-01.acacia` */
const DATED = new RegExp(
  String.raw`^(\d{4}-\d\d)(?:-(\d\d)(?:-${PRE_RELEASE}|\.[a-z][\da-z]*)?)?$`,
  'i',
);

const TOO_MANY_DIGITS = /(?:^|\.)\d{16,}(?:\.|$)/;

export function readSpelling(text: string): VersionParts | undefined {
  const parts = readNumbered(text) ?? readStaged(text) ?? readDated(text);
  if (!parts || TOO_MANY_DIGITS.test(parts.release) || TOO_MANY_DIGITS.test(parts.preRelease)) {
    return undefined;
  }
  return parts;
}

function readNumbered(text: string): VersionParts | undefined {
  const [, numbers, label = ''] = NUMBERED.exec(text) ?? [];
  return numbers === undefined ? undefined : numbered(numbers, label);
}

function readStaged(text: string): VersionParts | undefined {
  const [, numbers, stage = '', count] = STAGED.exec(text) ?? [];
  return numbers === undefined ? undefined : numbered(numbers, count ? `${stage}.${count}` : stage);
}

function numbered(numbers: string, label: string): VersionParts {
  const release = dropLeadingZeros(`${numbers}.0.0`.split('.', 3).join('.'));
  return { release, preRelease: dropLeadingZeros(label), isDate: false };
}

function readDated(text: string): VersionParts | undefined {
  const [, month = '', day = '01', label = ''] = DATED.exec(text) ?? [];
  const release = `${month}-${day}`;
  if (!isCalendarDay(release)) return undefined;
  return { release, preRelease: dropLeadingZeros(label), isDate: true };
}

function dropLeadingZeros(dotted: string): string {
  return dotted.replace(/(?<=^|\.)0+(?=\d+(?:\.|$))/g, '');
}
