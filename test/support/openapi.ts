import { validate } from '@readme/openapi-parser';
import addFormats from 'ajv-formats';
import Ajv from 'ajv/dist/2020';
import { expect } from 'chai';
import { openApi } from 'express-lapiv/openapi';

/** A version's document, after an independent parser has accepted it. */
export async function validDocument(api, version, options = undefined) {
  const document = openApi(api, version, options);
  const result = await validate(structuredClone(document));
  expect(result.errors ?? [], JSON.stringify(result.errors)).to.eql([]);
  return document;
}

/** A test of values against one of a document's schemas. */
export function fitting(document, schema) {
  const ajv = addFormats(new Ajv({ allowUnionTypes: true })).addKeyword('components');
  return ajv.compile({ ...schema, components: document.components });
}

export const bodyOf = (operation) => Object.values(operation.requestBody.content)[0].schema;
export const replyOf = (operation, status = 200) =>
  Object.values(operation.responses[status].content)[0].schema;
