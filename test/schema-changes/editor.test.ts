import { resolve } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';

const FILE = resolve('test/schema-changes/in-the-editor.ts');

const SOURCE = `
import * as v from 'valibot';
import { z } from 'zod';
import { changesTo, removedField, renameField } from '../../src';

class Person { fullName!: string }
changesTo(Person, { '<2': [renameField('name', '|')] });
changesTo([Person, z.object({ email: z.string() })], { '<2': [renameField('name', '|')] });
changesTo(v.object({ city: v.string() }), { '<2': [renameField('town', '|')] });
changesTo({ type: 'object', properties: { zip: {} } }, { '<2': [renameField('code', '|')] });
changesTo('Customer', { '<2': [renameField('name', '|'), removedField('vip', () => true)] });

const shared = [renameField('older', 'old')];
changesTo(Person, { '<2': shared, '<3': [removedField('initial', (person) => String(person.fullName))] });
`;

describe('changesTo() in the editor', () => {
  it("suggests the schema's fields, and compiles with any other name", () => {
    const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, resolve('.'));
    const readFile = (name) => (name === FILE ? SOURCE : ts.sys.readFile(name));
    const service = ts.createLanguageService({
      ...ts.sys,
      readFile,
      useCaseSensitiveFileNames: () => true,
      getScriptFileNames: () => [FILE],
      getScriptVersion: () => '1',
      getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFile(name) ?? ''),
      getCompilationSettings: () => options,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
    });

    const suggestions = [...SOURCE.matchAll(/\|/g)].map(({ index }) =>
      (service.getCompletionsAtPosition(FILE, index, {})?.entries ?? [])
        .map(({ name }) => name)
        .sort(),
    );
    expect(suggestions).to.eql([['fullName'], ['email', 'fullName'], ['city'], ['zip'], []]);
    const errors = service.getSemanticDiagnostics(FILE);
    expect(
      errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    ).to.eql([]);
  });
});
