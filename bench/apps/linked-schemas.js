// An API in the shape of a large payments API: resources that nearly all reach each other, through
// fields that hold an id or the object, and that share small schemas such as an address.

const LINK_STEPS = [1, 7, 11, 17];
const PARTS_PER_RESOURCE = 3;

const reference = (name) => ({ $ref: `#/$defs/${name}` });
const orNull = (schema) => ({ anyOf: [schema, { type: 'null' }] });
const text = (about) => ({
  type: 'string',
  maxLength: 5000,
  description: `The ${about}, as text.`,
});
const fields = (count, make) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => make(at)));

function objectOf(properties, required = Object.keys(properties).slice(0, 4)) {
  return { type: 'object', properties, required };
}

function resourceOf(at, count) {
  const expandable = (other) => ({
    anyOf: [text('id'), reference(`resource${other}`), reference(`deleted${other}`)],
  });
  return objectOf({
    id: text('id'),
    object: { type: 'string', enum: [`resource${at}`] },
    created: { type: 'integer', format: 'unix-time' },
    livemode: { type: 'boolean' },
    name: text('name'),
    status: { type: 'string', enum: ['open', 'paid', 'void'] },
    metadata: { type: 'object', additionalProperties: text('value') },
    ...fields(12, (field) => [`field${field}`, { ...text('field'), type: ['string', 'null'] }]),
    ...fields(LINK_STEPS.length, (link) => [
      `link${link}`,
      expandable((at + LINK_STEPS[link]) % count),
    ]),
    ...fields(PARTS_PER_RESOURCE, (part) => [
      `part${part}`,
      orNull(reference(`part${at}x${part}`)),
    ]),
  });
}

function inputOf(at) {
  const nested = (depth) =>
    objectOf(
      fields(6, (field) => [
        `option${field}`,
        depth > 0 && field < 2 ? nested(depth - 1) : text(`option of ${at}`),
      ]),
      [],
    );
  return objectOf({ name: text('name'), metadata: { type: 'object' }, settings: nested(2) }, []);
}

/**
 * About `count` named JSON Schemas, with four routes for each five. Each schema but `address` has
 * the field `name`. `edited` takes the field `city` out of `address`.
 */
function linkedApi(count, { edited = false } = {}) {
  const resources = Math.round(count / (PARTS_PER_RESOURCE + 2));
  const $defs = {
    address: objectOf({
      country: text('country'),
      line1: text('street'),
      ...(!edited && { city: text('city') }),
    }),
  };
  const routes = [];
  for (let at = 0; at < resources; at++) {
    const object = { type: 'string', enum: [`resource${at}`] };
    $defs[`resource${at}`] = resourceOf(at, resources);
    $defs[`deleted${at}`] = objectOf({
      id: text('id'),
      object,
      deleted: { const: true },
      name: text('name'),
    });
    for (let part = 0; part < PARTS_PER_RESOURCE; part++) {
      $defs[`part${at}x${part}`] = objectOf({
        name: text('name'),
        amount: { type: 'integer' },
        ...fields(5, (field) => [`detail${at}x${part}x${field}`, text('detail')]),
        ...(part === 0 && { address: orNull(reference('address')) }),
      });
    }

    const one = { ...reference(`resource${at}`), $defs };
    const page = {
      ...objectOf({ data: { type: 'array', items: reference(`resource${at}`) } }),
      $defs,
    };
    const requestBody = { content: { 'application/json': { schema: inputOf(at) } } };
    const parameters = [{ name: 'limit', in: 'query', schema: { type: 'integer', default: 10 } }];
    routes.push(
      ['get', `/resource${at}`, { returns: page, parameters }],
      ['post', `/resource${at}`, { returns: one, requestBody }],
      ['get', `/resource${at}/:id`, { returns: one }],
      ['post', `/resource${at}/:id`, { returns: one, requestBody }],
    );
  }

  function declare(route) {
    for (const [method, path, description] of routes)
      route[method](path, (_req, res) => res.json({})).describe(description);
  }
  return { $defs, declare };
}

module.exports = { linkedApi };
