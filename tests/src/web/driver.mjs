// Drives one headless Chromium for the tests: a line of JSON in, a line of JSON out.
// Arguments: the browser, and the folder that holds `node_modules`. It ends with its input.

import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';

const [executablePath, packages] = process.argv.slice(2);
const { chromium } = createRequire(join(packages, 'package.json'))('playwright-core');
const browser = await chromium.launch({
  executablePath,
  chromiumSandbox: process.getuid?.() !== 0,
  args: [
    '--use-angle=swiftshader',
    '--enable-unsafe-swiftshader',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ],
});

const HOST_PAGE = `<!doctype html><link rel="icon" href="data:,">
<script type="importmap">{ "imports": { "three": "/three/three.module.js" } }</script>
<script type="module" src="/rig/three.js"></script>`;
const folders = {
  three: join(packages, 'node_modules', 'three', 'build'),
  rig: fileURLToPath(new URL('.', import.meta.url)),
  project: '',
};
const server = createServer(async (request, response) => {
  const [, root, ...path] = new URL(request.url, 'http://127.0.0.1').pathname.split('/');
  if (!root) return response.setHeader('content-type', 'text/html').end(HOST_PAGE);
  const bytes = await readFile(join(folders[root] ?? '', ...path)).catch(() => null);
  response.writeHead(bytes ? 200 : 404, { 'content-type': 'text/javascript' }).end(bytes);
});
await new Promise((listening) => server.listen(0, '127.0.0.1', listening));

// Pages of one context share compiled shaders.
const context = await browser.newContext();
let page;
let problems = [];

async function open(address, [width, height], mayFetch) {
  await page?.close();
  problems = [];
  page = await context.newPage();
  await page.setViewportSize({ width, height });
  page.setDefaultTimeout(300_000);
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on('console', (message) => {
    const isFault = ['error', 'warning'].includes(message.type());
    if (isFault && !message.text().includes('GPU stall')) problems.push(message.text());
  });
  page.on('request', (request) => {
    if (!mayFetch && !request.isNavigationRequest()) problems.push(`it fetches ${request.url()}`);
  });
  await page.goto(address);
}

const commands = {
  page: ({ file, hash, size }) => open(`${pathToFileURL(file)}#${hash}`, size, false),
  three({ folder }) {
    folders.project = folder;
    return open(`http://127.0.0.1:${server.address().port}/`, [64, 64], true);
  },
  run: ({ code }) => page.evaluate(`(async () => { ${code} })()`),
  act: ({ label, action, value }) => page.getByLabel(label, { exact: true }).first()[action](...value),
  press: ({ text }) => page.getByRole('button', { name: text, exact: true }).click(),
  async drag({ from, to }) {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to);
    await page.mouse.up();
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  const value = await commands[request.command](request).catch((error) => void problems.push(String(error)));
  console.log(JSON.stringify({ value: value ?? null, problems: problems.splice(0) }));
}
await browser.close();
server.close();
