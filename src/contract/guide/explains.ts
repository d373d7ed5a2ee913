import type { FieldPath } from '../../changes/fields';
import type { Finding, Place } from '../findings';
import type { Told } from './declared';
import { startsWith } from './field-stories';

/** What happens to the parent of a field that moves into it, or out of it. */
const OF_PARENT = /^is (?:new|gone|now (?:required|optional))/;

/** Whether a difference between the schemas only repeats what a declared change has told. */
export function explains({ stories = [], head }: Told, finding: Finding, place: Place): boolean {
  const { subject } = place;
  if (subject === undefined) return false;
  if (head) return head.edit.subjects.some((each) => concerns(subject, each));

  const parameter = /^the query parameter (.*)/s.exec(subject)?.[1];
  const [steps = []] = place.paths();
  const path = [...(parameter === undefined ? [] : [parameter]), ...steps].filter(
    (step) => !/^\[\d*\]$/.test(step),
  );
  return stories.some(({ side, fields, changes }) => {
    if ((side === 'query') !== (parameter !== undefined)) return false;
    if (side !== 'query' && (side === 'request') !== (subject === 'the request body')) return false;
    const isAt = (tail: FieldPath): boolean =>
      fields.some(
        (field) =>
          startsWith(tail, field) ||
          (tail.length > 0 && startsWith(field, tail) && OF_PARENT.test(finding.text ?? '')),
      );
    // A changed schema may stand at any depth.
    const isBySchema = changes.some((change) => change.schemaName !== undefined);
    return isBySchema ? path.some((_, at) => isAt(path.slice(at))) : isAt(path);
  });
}

function concerns(subject: string, name: string): boolean {
  return subject.split(' ').includes(name.toLowerCase());
}
