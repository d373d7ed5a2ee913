import { expect } from 'chai';
import { ROOT } from '../support/files';
import { run } from './support';

describe("OpenTelemetry's Express instrumentation", () => {
  it('reports the whole route template', () => {
    const routes = {
      '/api/v1/users/7': '/api/v:version/users/:id',
      '/api/v1.5/users/8': '/api/v:version/users/:id',
      '/api/users/9?v=1': '/api/users/:id',
      '/api/v1/files/a.json': '/api/v:version/files/:name.json',
      '/api/v1/shops/tea/crash': '/api/v:version/shops/:shop/crash',
    };
    const output = run(
      ROOT,
      process.execPath,
      'test/fixtures/traced-app.cjs',
      ...Object.keys(routes),
    );
    expect(JSON.parse(output)).to.eql(Object.values(routes));
  });
});
