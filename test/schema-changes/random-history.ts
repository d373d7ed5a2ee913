import {
  addedField,
  addedValue,
  convertField,
  moveField,
  removedField,
  renameField,
  renameValue,
} from 'express-lapiv';

// A model of schemas that change. A field keeps its id while its path, unit and values change, so a
// value can be written in any version without the code under test.

const TYPES = ['A', 'B', 'C'];
// Few names, so that schemas look alike and a name is used again for another field.
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];
const GROUPS = ['group1', 'group2'];
const KINDS = [
  'number',
  'number',
  'choice',
  'object',
  'nullable',
  'list',
  'map',
  'idOrObject',
  'union',
];
const MAX_DEPTH = 3;

const ref = (type) => ({ $ref: `#/$defs/${type}` });

export function withoutEmptyGroups(body) {
  return JSON.parse(JSON.stringify(body), (key, value) =>
    GROUPS.includes(key) && Object.keys(value).length === 0 ? undefined : value,
  );
}

export class RandomHistory {
  readonly versions = [1, 2, 3, 4];
  readonly latest = 4;
  /** For `changesTo()`, by the name of a schema. */
  readonly rules = {};
  /** The fields of each schema, by version. */
  readonly #fields = {};
  readonly #upTo;
  #ids = 0;

  constructor(upTo: (max: number) => number) {
    this.#upTo = upTo;
    const fields = Object.fromEntries(
      TYPES.map((type) => [type, NAMES.slice(0, 4).map((name) => this.#field(name))]),
    );
    for (const version of this.versions) {
      for (let count = version > 1 ? 1 + upTo(3) : 0; count > 0; count--) {
        // C never changes, although it looks like the others and holds them.
        const type = this.#pick(['A', 'B']);
        const change = this.#change(fields[type]);
        if (change) ((this.rules[type] ??= {})[`<${version}`] ??= []).push(change);
      }
      this.#fields[version] = structuredClone(fields);
    }
  }

  /** The JSON Schema of the latest version. */
  get schema() {
    const $defs = Object.fromEntries(
      TYPES.map((type) => [type, objectSchema(type, this.#fields[this.latest][type])]),
    );
    const properties = Object.fromEntries(TYPES.map((type) => [type, ref(type)]));
    return { type: 'object', properties, required: TYPES, $defs };
  }

  /** A value that is valid in `origin`, and a way to write it in any version. */
  valueIn(origin) {
    const objects = TYPES.map((type) => [type, this.#object(type, origin, 0)] as const);
    return {
      shownIn: (version) =>
        Object.fromEntries(objects.map(([type, show]) => [type, show(version)])),
    };
  }

  #pick(choices) {
    return choices.length > 0 ? choices[this.#upTo(choices.length - 1)] : undefined;
  }

  #field(name, kind = this.#pick(KINDS)) {
    // A required object could never end.
    const isRequired = kind !== 'object' && kind !== 'union' && this.#upTo(1) === 0;
    return {
      id: this.#ids++,
      path: [name],
      kind,
      isRequired,
      type: this.#pick(TYPES),
      unit: 1,
      choices: ['x', 'y'],
    };
  }

  /** Edits `fields`, and gives the change that says so. */
  #change(fields) {
    const field = this.#pick(fields);
    const free = this.#pick(
      NAMES.filter((name) => !fields.some(({ path }) => path.at(-1) === name)),
    );
    if (!field || !free) return undefined;
    const old = field.path.join('.');
    const way = this.#pick(['own', 'own', 'rename', 'move', 'add', 'remove']);

    if (way === 'add') {
      fields.push({ ...this.#field(free, 'number'), isRequired: true });
      return addedField(free, { default: 0 });
    }
    if (way === 'move' || field.path.length > 1) {
      field.path = [...GROUPS.slice(this.#upTo(GROUPS.length)), free];
      return moveField(old, field.path.join('.'));
    }
    if (way === 'remove' && field.kind === 'number') {
      fields.splice(fields.indexOf(field), 1);
      return removedField(old, () => 0, { schema: { type: 'integer' } });
    }
    if (way === 'own' && field.kind === 'number') {
      field.unit *= 10;
      return convertField(old, {
        up: (n: number) => n * 10,
        down: (n: number) => n / 10,
        schema: { type: 'integer' },
      });
    }
    if (way !== 'rename' && field.kind === 'choice') {
      const [first, value] = [field.choices[0], `v${this.#ids++}`];
      field.choices[way === 'own' ? 0 : field.choices.length] = value;
      return way === 'own'
        ? renameValue(old, first, value)
        : addedValue(old, value, { shownAs: first });
    }
    field.path = [free];
    return renameField(old, free);
  }

  #object(type, origin, depth) {
    const values = new Map();
    for (const field of this.#fields[origin][type]) {
      const isPresent = field.isRequired || (depth < MAX_DEPTH && this.#upTo(2) !== 1);
      values.set(field.id, isPresent ? this.#value(field, origin, depth + 1) : undefined);
    }
    return (version) => {
      const object = { object: type };
      for (const field of this.#fields[version][type]) {
        // A field that `origin` lacks gets 0, from a default or from `compute`.
        const value = values.has(field.id) ? values.get(field.id)?.(version, field) : 0;
        if (value === undefined) continue;
        field.path.slice(0, -1).reduce((parent, name) => (parent[name] ??= {}), object)[
          field.path.at(-1)
        ] = value;
      }
      return object;
    };
  }

  #value({ kind, type, choices }, origin, depth) {
    const number = this.#upTo(choices.length - 1);
    if (kind === 'number') return (_version, { unit }) => (number + 1) * unit;
    if (kind === 'choice') return (_version, field) => field.choices[number] ?? field.choices[0];
    const isEnd = depth >= MAX_DEPTH || number === 1;
    if (isEnd && kind === 'nullable') return () => null;
    if (isEnd && kind === 'idOrObject') return () => 'id';
    if (kind !== 'list' && kind !== 'map')
      return this.#object(kind === 'union' ? this.#pick(TYPES) : type, origin, depth);
    const items = isEnd
      ? []
      : [this.#object(type, origin, depth), this.#object(type, origin, MAX_DEPTH)];
    // Long lists are edited in another way than short ones.
    if (kind === 'list' && depth === 1 && !isEnd) items.push(...Array(8).fill(items[1]));
    return (version) => {
      const shown = items.map((show) => show(version));
      return kind === 'list'
        ? shown
        : Object.fromEntries(shown.map((item, at) => [NAMES[at], item]));
    };
  }
}

function objectSchema(type, fields) {
  const closed = () => ({
    type: 'object',
    properties: {},
    required: [],
    additionalProperties: false,
  });
  const root = { ...closed(), properties: { object: { const: type } }, required: ['object'] };
  for (const field of fields) {
    let parent = root;
    for (const [depth, name] of field.path.entries()) {
      if (field.isRequired && !parent.required.includes(name)) parent.required.push(name);
      parent = parent.properties[name] ??=
        depth < field.path.length - 1 ? closed() : valueSchema(field);
    }
  }
  return root;
}

function valueSchema({ kind, type, choices }) {
  return {
    number: { type: 'integer' },
    choice: { enum: choices },
    object: ref(type),
    nullable: { anyOf: [ref(type), { type: 'null' }] },
    list: { type: 'array', items: ref(type) },
    map: { type: 'object', additionalProperties: ref(type) },
    idOrObject: { anyOf: [{ type: 'string' }, ref(type)] },
    union: { oneOf: TYPES.map(ref) },
  }[kind];
}
