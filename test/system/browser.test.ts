import { expect } from 'chai';
import { createApiRouter } from 'express-lapiv';
import { docs } from 'express-lapiv/openapi';
import { chromium } from 'playwright-core';
import { app } from '../../example/app';
import { gatewayOf, listen, mount } from '../support/http';
import { executable } from './support';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

describe('the docs page in Chromium', () => {
  let browser;
  before(
    async () =>
      (browser = await chromium.launch({ executablePath: executable('chromium'), args: QUIET })),
  );
  after(() => browser?.close());

  async function open(url) {
    const page = await browser.newPage({ viewport: { width: 1100, height: 760 } });
    const problems = [];
    page.setDefaultTimeout(60_000);
    page.on(
      'request',
      (request) =>
        /^http/.test(request.url()) &&
        !request.url().startsWith(new URL(url).origin) &&
        problems.push(request.url()),
    );
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    await page.goto(url);
    return { page, problems };
  }

  async function switchTo(page, version) {
    await page.getByLabel('Version', { exact: true }).selectOption(version);
    await page.locator('.info .version', { hasText: new RegExp(`^ ?${version} ?$`) }).waitFor();
  }

  async function tryFirstOperation(page) {
    await page.locator('.opblock-summary-control').first().click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    await page.getByRole('button', { name: 'Execute' }).click();
    return JSON.parse(await page.locator('.live-responses-table .highlight-code code').innerText());
  }

  for (const driver of ['uri', 'header', 'query_string', 'accept']) {
    it(`switches version, and gets that version's reply by ${driver}`, async () => {
      const api = createApiRouter({ driver }).lapiv((route) => route.get('/a', gatewayOf(1, 2)));
      const { origin } = await mount(api, (outer) =>
        outer.use('/deep/docs', docs(api, { basePath: '/api' })),
      );
      const { page, problems } = await open(`${origin}/deep/docs`);
      expect(await tryFirstOperation(page)).to.equal('2');
      await switchTo(page, '1');
      expect(await tryFirstOperation(page)).to.equal('1');
      expect(problems).to.eql([]);
    });
  }

  it("shows the app's text as text", async () => {
    const text = '<img src="/probe"><b>bold</b>';
    const api = createApiRouter().lapiv((route) =>
      route.get('/a<b>', gatewayOf(1)).describe({ summary: text, description: text }),
    );
    const { origin } = await mount(api, (outer) =>
      outer.use('/docs', docs(api, { info: { title: text, description: text } })),
    );
    const { page, problems } = await open(`${origin}/docs/`);
    await page.locator('.opblock-summary-control').click();
    await page.locator('.opblock-description').waitFor();
    expect(await page.title()).to.equal(text);
    expect((await page.locator('body > main').innerText()).split(text)).to.have.length(5);
    expect(problems).to.eql([]);
  });

  // With SCREENSHOT=docs/docs-page.png, this test takes the README's picture.
  it("shows the example's routes", async () => {
    const { page, problems } = await open(`${await listen(app)}/docs`);
    await switchTo(page, '2');
    expect(await page.locator('.opblock').count()).to.equal(13);
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
    expect(problems).to.eql([]);
  });
});
