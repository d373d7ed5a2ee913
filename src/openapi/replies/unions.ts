import type { Ajv2020, ErrorObject } from 'ajv/dist/2020';
import type { DataValidateFunction } from 'ajv/dist/types';
import type { JsonSchema } from '../../support/openapi-types';
import { cached } from '../../support/values';

type Errors = readonly Partial<ErrorObject>[];

const MAX_ERRORS = 100;

/**
 * Replaces Ajv's `anyOf` and `oneOf`. Those report the errors of every member, of which all but one
 * mislead, and take exponential time where several members hold the union again.
 */
export function useNearestMember(ajv: Ajv2020): void {
  for (const keyword of ['anyOf', 'oneOf']) {
    const compile = (members: (JsonSchema | boolean)[]): DataValidateFunction => {
      const judge = (value: unknown): Errors => {
        const results = members.map((member) => {
          const validate = ajv.compile(member);
          return validate(value) ? [] : (validate.errors ?? []).slice(0, MAX_ERRORS);
        });
        return errorsOfUnion(results, keyword === 'oneOf');
      };
      const known = new WeakMap<object, Errors>();
      const validate: DataValidateFunction = (value: unknown, context) => {
        const isObject = typeof value === 'object' && value !== null;
        const errors = isObject ? cached(known, value, () => judge(value)) : judge(value);
        validate.errors = errors.map((error) => ({
          ...error,
          instancePath: (context?.instancePath ?? '') + (error.instancePath ?? ''),
        }));
        return errors.length === 0;
      };
      return validate;
    };
    ajv.removeKeyword(keyword).addKeyword({ keyword, compile });
  }
}

/** `results` has the errors of each member. */
function errorsOfUnion(results: readonly Errors[], isExclusive: boolean): Errors {
  const problem = (message: string): Errors => [{ keyword: 'union', params: {}, message }];
  const fitting = results.filter((errors) => errors.length === 0).length;
  if (fitting > 1 && isExclusive) return problem('fits more than one member of its oneOf');
  if (fitting > 0) return [];

  const ofItsType = results.filter((errors) =>
    errors.every((each) => each.instancePath !== '' || each.keyword !== 'type'),
  );
  const withItsTag = ofItsType.filter((errors) => !errors.some(isWrongTag));
  const candidates = ofItsType.length === 1 ? ofItsType : withItsTag;
  const [nearest] = candidates.toSorted((a, b) => a.length - b.length);
  return nearest ?? problem('fits no member of its union');
}

/** A constant that the value, or one of its own fields, does not have. */
function isWrongTag({ keyword, instancePath = '', params }: Partial<ErrorObject>): boolean {
  const allowed: unknown = params?.allowedValues;
  const isConstant = keyword === 'const' || (Array.isArray(allowed) && allowed.length === 1);
  return isConstant && instancePath.lastIndexOf('/') <= 0;
}
