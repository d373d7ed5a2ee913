import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect } from 'chai';
import { Type } from 'class-transformer';
import { IsString, ValidateNested } from 'class-validator';
import { Router } from 'express';
import { changesTo, convertField, GatewayController, renameField, reshape } from 'express-lapiv';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { check } from '../../src/cli/commands/check';
import { retire } from '../../src/cli/commands/retire';
import { routes } from '../../src/cli/commands/routes';
import { temporaryFolder } from '../support/files';
import { Customer, end, Order, RENAME, runOnShop } from './shop';

class V1 {
  index() {}
}

const tagsWith =
  (...later) =>
  (route) => {
    class Tags extends GatewayController {
      apiControllers = [V1, ...later];
    }
    route.get('/tags', [Tags, 'index']);
  };

function renamedAs(id) {
  const returns = z.object({ title: z.string() }).meta({ id });
  return {
    changes: [changesTo(returns, { '<2': [renameField('name', 'title')] })],
    releases: { all: { '<2': [renameField('items', 'lines')] } },
    routes: (route) => route.get('/books', end).describe({ returns }),
    payload: Order,
  };
}

const hiding = (returns, ...changes) => ({
  changes: [RENAME, ...changes],
  routes: (route) => route.get('/hidden', end).describe({ returns }),
});
const piping = (body, changes = [RENAME]) => ({
  changes,
  routes: (route) => route.post('/hidden', end).validate({ body }),
});

const Sale = z.object({ buyer: Customer });
const Entries = v.object({ fullName: v.string() });

class Person {
  @IsString() fullName: string;
}
class Team {
  @ValidateNested({ each: true }) @Type(() => Person) byRole: Record<string, Person>;
}

// What is declared, the exit code of a check against its own lock, and what that lists.
const REMARKS = {
  'a misspelt field': [
    { releases: { all: { '<2': [renameField('name', 'fulName')] } } },
    0,
    'renameField(name, fulName): no schema there has fulName. The nearest name is fullName.',
  ],
  'a misspelt path': [
    { releases: { orders: { '<2': [renameField('qty', 'quantity', { response: 'line' })] } } },
    0,
    'no schema there has line. The nearest name is lines.\n    See GET /orders.',
  ],
  'a change that reaches nothing': [
    {
      changes: [
        changesTo(z.object({ b: z.string() }).meta({ id: 'Unused' }), {
          '<2': [renameField('a', 'b')],
        }),
      ],
    },
    0,
    'renameField(a, b) in changesTo(Unused) reaches no route and no webhook.',
  ],
  'a string that names no schema': [
    { changes: [changesTo('Custmer', { '<2': [renameField('name', 'fullName')] })] },
    1,
    "changesTo('Custmer') names no schema. The nearest name is Customer.",
  ],
  'a reply without a schema': [
    {
      changes: [RENAME],
      routes(route) {
        route.get('/bare', end);
      },
    },
    0,
    'A reply has no schema. Give it `returns`.\n    See GET /bare.',
  ],
  'a request without a schema': [
    {
      changes: [RENAME],
      routes(route) {
        route.put('/bare', end).describe({ returns: Customer });
      },
    },
    0,
    'give it the schema `body`.\n    See PUT /bare.',
  ],
  'a controller whose method no route names': [
    {
      routes: tagsWith(
        class V2 {
          indx() {}
        },
      ),
    },
    0,
    'V2 (version 2 of Tags) serves no route.',
  ],
  'a controller of a version that is not listed': [
    {
      routes: tagsWith(
        null,
        null,
        class V4 {
          index() {}
        },
      ),
    },
    0,
    'V4 (version 4 of Tags) is not used, because the option versions does not list 4.',
  ],
  'an open part': [
    {
      changes: [RENAME],
      routes(route) {
        route.get('/events', end).describe({ returns: z.array(z.object({ data: z.unknown() })) });
      },
    },
    0,
    'See GET /events: [].data.',
  ],
  'a reply behind transform()': [
    hiding(z.object({ buyer: Customer.transform((each) => each) })),
    0,
    'GET /hidden: buyer',
  ],
  "a request behind Zod's pipe()": [
    piping(z.object({ buyer: z.unknown().pipe(Customer) })),
    0,
    'POST /hidden: buyer',
  ],
  "a request behind Valibot's pipe()": [
    piping(v.object({ buyer: v.pipe(v.unknown(), Entries) }), [
      changesTo(Entries, { '<2': [renameField('name', 'fullName')] }),
    ]),
    0,
    'POST /hidden: buyer',
  ],
  'a parent of Zod Mini': [
    hiding(mini.object({ buyer: Customer })),
    0,
    '`tag`.\n    See GET /hidden.',
  ],
  'a field that is converted without a schema': [
    hiding(Sale, changesTo(Sale, { '<3': [convertField('buyer', { up: Object, down: Object })] })),
    0,
    'GET /hidden: buyer',
  ],
  'a property that may be a Record of a class': [
    hiding(Team),
    0,
    'Team.byRole is taken for a list.',
  ],
  'a rule that matches no version': [
    { changes: [changesTo(Customer, { '<1': [renameField('name', 'fullName')] })] },
    0,
    "The rule '<1' in changesTo(Customer) matches no version.",
  ],
  'a mounted router as a place that changesTo() cannot reach': [
    {
      changes: [RENAME],
      routes(route) {
        route.mount('/notes', Router());
      },
    },
    0,
    'Give the change a `tag`, or use releases().\n    See MOUNT /notes.',
  ],
  'a mounted router': [
    {
      routes(route) {
        route.mount('/notes', Router());
      },
    },
    0,
    'Not guarded (the check cannot see changes here):\n  The routes of a mounted router are not known.\n    See MOUNT /notes.',
  ],
};

// What is locked, what is then declared, and what is said.
const EDITS = {
  'a lost webhook': [{ payload: Order }, {}, 'webhook order.paid: the webhook is gone'],
  "a field lost from a webhook's payload": [
    { payload: Order },
    { payload: Order.omit({ lines: true }) },
    'webhook order.paid: the payload: field lines is gone',
  ],
  'a lost change that no schema shows': [
    { changes: [changesTo(Customer, { '<2': [reshape({ down() {} })] })] },
    {},
    'version 1: the release entry reshape() is gone\n\n',
  ],
  'a path that is renamed in a locked version': [
    {
      routes(route) {
        route.get('/people', end).name('users');
      },
    },
    {
      routes(route) {
        route.get('/users', end).name('users');
      },
    },
    'GET /people: the route is gone',
  ],
  "another version's router": [
    {
      routes(route) {
        route.mount('/notes', { 1: Router() });
      },
    },
    {
      routes(route) {
        route.mount('/notes', { 1: Router(), 3: Router() });
      },
    },
    'version 3, MOUNT /notes: is now served by the router of version 3',
  ],
};

// What is locked, and what is then declared.
const HARMLESS = {
  'a changed schema that is renamed': [renamedAs('Book'), renamedAs('Volume')],
  'other spellings of the versions': [
    { versions: ['2026-03', '2026-06-01.acacia', '2026-09-01-preview'] },
    { versions: ['2026-03-01', '2026-06'] },
  ],
  'a pre-release that is gone': [{ versions: ['1beta1', '1'] }, { versions: ['1.0', '2alpha'] }],
};

function checkAfter(before, after) {
  const lock = join(temporaryFolder(), 'lapiv.lock.json');
  runOnShop(before, check, [], { lock, update: true });
  return runOnShop(after, check, [], { lock, strict: true });
}

describe('lapiv check, with changes', () => {
  for (const [name, [parts, exitCode, text]] of Object.entries(REMARKS)) {
    it(`lists ${name}`, () =>
      expect(checkAfter(parts, parts))
        .to.include({ exitCode })
        .and.have.property('output')
        .that.includes(text));
  }

  for (const [name, [before, after, text]] of Object.entries(EDITS)) {
    it(`fails on ${name}`, () => {
      const { output, exitCode } = checkAfter(before, after);
      expect(output).to.include(text).and.include('The API differs');
      expect(exitCode).to.equal(1);
    });
  }

  for (const [name, [before, after]] of Object.entries(HARMLESS)) {
    it(`passes ${name}, and lists nothing`, () =>
      expect(checkAfter(before, after).output).to.match(/^No locked version has changed .*\n$/));
  }
});

describe('lapiv routes and lapiv retire, with changes', () => {
  const parts = {
    changes: [RENAME],
    routes: (route) => route.mount('/notes', { 1: Router(), 3: Router() }),
    payload: Order,
  };

  it('mark the routes and webhooks that a change reaches, and give a mount one row', () => {
    expect(stripVTControlCharacters(runOnShop(parts, routes).output))
      .to.match(/^GET +\/orders +●\+ ○ +○ +orders$/m)
      .and.match(/^MOUNT \/notes +● +○ +●$/m)
      .and.include('order.paid  with changes in 1');
  });

  it('list the rules that can go, and keep an older router', () => {
    const [toDelete, toKeep] = runOnShop(parts, retire, ['2']).output.split(/^Keep what.*/m);
    expect(toDelete)
      .to.include("changesTo(Customer): '<2': renameField(name, fullName)")
      .and.not.include('/notes');
    expect(toKeep).to.include('the router of version 1 answers').and.not.include('releases()');
  });

  it('point out a default version that would be gone', () => {
    const without = (version) => runOnShop({ defaultVersion: 2 }, retire, [version]).output;
    expect(without('1')).not.to.include('defaultVersion');
    expect(without('2')).to.include('Change the option defaultVersion, which is still 2.');
  });
});
