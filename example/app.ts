import express from 'express';
import { VersioningManager } from 'express-lapiv';
import { docs } from 'express-lapiv/openapi';
import { apiRouter, createShopApi } from './api';
import { AppDriver } from './app-driver';
import { sendMetrics } from './metrics';

VersioningManager.extend('app', (options) => new AppDriver(options));

export const app = express();

app.use('/api', apiRouter);
app.use('/by-query', createShopApi('query_string'));
app.use('/by-header', createShopApi('header'));
app.use('/by-app', createShopApi('app'));

app.use('/docs', docs(apiRouter, { info: { title: 'Shop API' }, basePath: '/api' }));
app.get('/metrics', sendMetrics);
