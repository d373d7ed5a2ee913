import { join } from 'node:path';
import { expect } from 'chai';
import { ROOT, temporaryFolder } from '../support/files';
import { run } from './support';

const CLIENT = `
  import type { operations as V1 } from './1';
  import type { operations as V3 } from './3';
  import type {} from './2';

  type Body<T extends V1 | V3> = NonNullable<T['orders.store']['requestBody']>['content']['application/json'];
  export const old: Body<V1> = { name: 'A', items: [{ productId: 1, qty: 1 }] };
  // @ts-expect-error: version 3 has other names
  export const current: Body<V3> = old;
`;

describe('openapi-typescript', () => {
  it("makes types that compile from each of the example's documents", () => {
    const folder = temporaryFolder({ 'client.ts': CLIENT });
    run(ROOT, 'npm', 'run', 'lapiv', '--', 'openapi', 'example/api.ts', '--out', folder);
    for (const version of [1, 2, 3])
      run(
        folder,
        join(ROOT, 'node_modules/.bin/openapi-typescript'),
        `${version}.json`,
        '--output',
        `${version}.ts`,
      );
    expect(
      run(folder, join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--noEmit', 'client.ts'),
    ).to.equal('');
  });
});
