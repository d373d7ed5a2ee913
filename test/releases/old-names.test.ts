import { expect } from 'chai';
import { IsIn, IsString } from 'class-validator';
import {
  addedField,
  addedValue,
  convertField,
  moveField,
  renameField,
  renameValue,
} from 'express-lapiv';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { echo, expectProblem, serve } from '../support/http';

async function errorsOf(entries, schema, body) {
  const declare = (route) => route.post('/a', echo).validate({ body: schema });
  const http = await serve({ versions: [1, 2] }, declare, { all: { '<2': entries } });
  return expectProblem(await http.post('/api/v1/a').send(body), 422, 'validation_failed').errors;
}

const NAMES = { old: ['name', 'rows', 'qty'], current: ['fullName', 'lines', 'amount'] };
const RENAMES = [
  renameField('name', 'fullName'),
  renameField('qty', 'amount', { request: 'rows' }),
  renameField('rows', 'lines'),
];

function classWith(name, ...decorators) {
  class Input {}
  for (const decorate of decorators) decorate(Input.prototype, name);
  return Input;
}

describe('validation errors for an old client', () => {
  const joi = (keys) => Joi.object(keys).prefs({ abortEarly: false });
  const SCHEMAS = {
    Zod: ([name, rows, qty]) =>
      z.object({ [name]: z.string(), [rows]: z.array(z.object({ [qty]: z.number() })) }),
    Valibot: ([name, rows, qty]) =>
      v.object({ [name]: v.string(), [rows]: v.array(v.object({ [qty]: v.number() })) }),
    Joi: ([name, rows, qty]) =>
      joi({
        [name]: Joi.string().required(),
        [rows]: Joi.array().items(joi({ [qty]: Joi.number().required() })),
      }),
    "Joi's rules between fields": ([name, rows, qty]) =>
      joi({
        [name]: Joi.any(),
        id: Joi.any(),
        [rows]: Joi.array().items(joi({ [qty]: Joi.any(), n: Joi.any() }).or(qty, 'n')),
      })
        .with(rows, name)
        .or(name, 'id'),
    Yup: ([name, rows, qty]) =>
      yup.object({
        [name]: yup.string().required(),
        [rows]: yup.array(yup.object({ [qty]: yup.number().required() })),
      }),
    'a class': ([name]) => classWith(name, IsString()),
  };
  for (const [kind, schemaWith] of Object.entries(SCHEMAS)) {
    it(`read as ${kind} words them for the old schema`, async () => {
      const body = { rows: [{}, { qty: 'x' }] };
      const expected = await errorsOf([], schemaWith(NAMES.old), body);
      expect(await errorsOf(RENAMES, schemaWith(NAMES.current), body)).to.have.deep.members(
        expected,
      );
    });
  }

  const CHOICES = {
    Zod: (values) => z.object({ status: z.enum(values) }),
    Valibot: (values) => v.object({ status: v.picklist(values) }),
    Joi: (values) => Joi.object({ status: Joi.valid(...values) }),
    Yup: (values) => yup.object({ status: yup.string().oneOf(values) }),
    'a class': (values) => classWith('status', IsIn(values)),
  };
  for (const [kind, schemaWith] of Object.entries(CHOICES)) {
    it(`list the old values as ${kind} would`, async () => {
      const entries = [
        renameValue('status', 'open', 'active'),
        addedValue('status', 'paused', { shownAs: 'active' }),
      ];
      const expected = await errorsOf([], schemaWith(['open', 'done']), { status: 'x' });
      for (const current of [
        ['active', 'paused', 'done'],
        ['paused', 'active', 'done'],
      ])
        expect(await errorsOf(entries, schemaWith(current), { status: 'x' })).to.eql(expected);
    });
  }

  it("follow a move, in Joi's message too", async () => {
    const schema = Joi.object({ address: Joi.object({ city: Joi.string() }) });
    expect(await errorsOf([moveField('town', 'address.city')], schema, { town: 1 })).to.eql([
      { in: 'body', path: 'town', message: '"town" must be a string' },
    ]);
  });

  it('name the moved fields in the place of a parent that held nothing else', async () => {
    const entries = [
      moveField('from', 'period.start'),
      moveField('to', 'period.end'),
      addedField('zone', { request: 'period' }),
    ];
    const period = z.object({ start: z.number(), end: z.number(), zone: z.string().optional() });
    const pathsWith = async (object) => {
      const schema = z.object({ period: object.refine(({ start, end }) => start < end) });
      return (await errorsOf(entries, schema, { from: 2, to: 1 })).map(({ path }) => path);
    };
    expect(await pathsWith(period)).to.eql(['from', 'to']);
    expect(await pathsWith(period.extend({ note: z.string().optional() }))).to.eql(['period']);
  });

  it('stop at a converted field, and pass the keys of a map', async () => {
    const request = 'teams.*';
    const entries = [
      renameField('owner', 'owners', { request }),
      convertField('owners', { up: (one) => [one], request, response: false }),
    ];
    const schema = z.object({
      teams: z.record(z.string(), z.object({ owners: z.array(z.string()) })),
    });
    const errors = await errorsOf(entries, schema, {
      teams: { 7: { owner: 1 }, owners: { owner: 1 } },
    });
    expect(errors.map(({ path }) => path)).to.eql(['teams.7.owner', 'teams.owners.owner']);
  });
});
