import { planRetirement } from '../../contract/retirement';
import type { Command } from '../command';
import { section, toLines } from '../text';
import { UsageError } from '../usage-error';

export const retire: Command = {
  summary: 'Print what can be deleted once that version and those before it are gone.',
  arguments: ['<version>'],
  flags: {},
  run({ table }, [text]) {
    const last = table.versions.require(text, 'lapiv retire');
    if (last === table.versions.all.at(-1)) {
      throw new UsageError(
        `Version ${last.text} is the newest, so no version would be left. Name an older one.`,
      );
    }
    const { gone, delete: dead, keep } = planRetirement(table, last);
    const deletions = [
      ...section(
        'Delete these controllers (in a list, put null in their place):',
        dead.controllers,
      ),
      ...section('Delete these actions:', dead.actions),
      ...section('Delete these routes:', dead.routes),
      ...section('Delete these rules from releases():', dead.entries),
    ];
    return {
      output: toLines([
        `Without version ${gone.join(', ')}:`,
        '',
        ...(deletions.length > 0 ? deletions : ['Nothing can be deleted.', '']),
        ...section('Keep what newer versions still inherit:', [
          ...keep.inherited,
          ...keep.extended,
        ]),
        ...section('Keep these removed routes:', keep.routes),
        'First make sure that the option versions lists only the versions that stay.',
      ]),
    };
  },
};
