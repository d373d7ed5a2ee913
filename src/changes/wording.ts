import type { FieldPath } from './fields';

/** One row of the upgrade guide. */
export interface Wording {
  readonly impact: 'breaking' | 'compatible';
  readonly message: string;
}

/** Puts a dotted field name into the terms of the guide's two versions. */
export interface GuideNames {
  /** `field` is as just before the change. */
  old(field: string): string;
  /** `field` is as just after the change. */
  current(field: string): string;
}

export function breaking(message: string): Wording {
  return { impact: 'breaking', message };
}

export function compatible(message: string): Wording {
  return { impact: 'compatible', message };
}

/** For a field that has another name or place, by one change or by a chain of them. */
export function movedWording(old: string, current: string): Wording {
  const [from, to] = [old.split('.'), current.split('.')];
  const parentOf = (path: FieldPath): string => path.slice(0, -1).join('.');
  return parentOf(from) === parentOf(to)
    ? breaking(`the field ${old} is now called ${String(to.at(-1))}`)
    : breaking(`the field ${old} has moved to ${current}`);
}
