import { expect } from 'chai';
import express from 'express';
import * as lapiv from 'express-lapiv';
import * as openapi from 'express-lapiv/openapi';
import * as decorated from 'express-lapiv/routing-controllers';
import { isExpress4, says, serve } from './support/http';

describe(`the package on Express ${isExpress4 ? 4 : 5}`, () => {
  it('builds its routers with that Express', () => {
    expect('process_params' in lapiv.createApiRouter()).to.equal(isExpress4);
    expect('del' in express.application).to.equal(isExpress4);
  });

  it('exports its public names and no others', () => {
    expect(Object.keys(lapiv)).to.have.members([
      ...['createApiRouter', 'GatewayController', 'VersioningManager', 'BaseDriver'],
      ...['VersionMiddleware', 'VersionStatement', 'Bind', 'resolveBinding', 'ValidateRequest'],
      ...['renameField', 'addedField', 'removedField', 'ApiError', 'ConfigError'],
      ...['action', 'changesTo', 'moveField', 'convertField', 'withoutField', 'renameValue'],
      ...['addedValue', 'changedDefault', 'reshape', 'changedStatus', 'renameHeader'],
    ]);
    expect(Object.keys(openapi)).to.have.members(['openApi', 'docs', 'Describe', 'checkReplies']);
    expect(Object.keys(decorated)).to.have.members(['useGateways']);
  });

  it('changes no prototype of Express', async () => {
    const prototypes = [
      express.request,
      express.response,
      express.Router,
      express.Router.prototype,
    ];
    const describeAll = () => prototypes.map(Object.getOwnPropertyDescriptors);
    const before = describeAll();
    const http = await serve({ versions: [1] }, (route) => route.get('/a', says({ b: 1 })), {
      all: { '1': [lapiv.renameField('a', 'b')] },
    });
    await http.get('/api/v1/a').expect({ a: 1 });
    expect(describeAll()).to.eql(before);
  });
});
