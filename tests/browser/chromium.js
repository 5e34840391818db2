// Drives headless Chromium through its debugging pipe, so that the tests need no package.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const FLAGS = [
  '--headless',
  '--remote-debugging-pipe',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const KEY_CODES = { Enter: 13, Tab: 9, Escape: 27 };
const SHIFT = 8;

class Tab {
  errors = [];
  requests = [];
  #replies = new Map();
  #lastId = 0;
  #onLoad = () => {};
  #session;

  constructor(child) {
    this.child = child;
    let rest = '';
    child.stdio[4].setEncoding('utf8').on('data', (text) => {
      const messages = (rest + text).split('\0');
      rest = messages.pop();
      messages.forEach((message) => this.#receive(JSON.parse(message)));
    });
  }

  #receive({ id, result, error, method, params }) {
    if (id) this.#replies.get(id)(result, error);
    if (method === 'Page.loadEventFired') this.#onLoad();
    if (method === 'Network.requestWillBeSent') this.requests.push(params.request.url);
    if (method === 'Runtime.exceptionThrown') this.errors.push(params.exceptionDetails.exception?.description);
    if (method === 'Runtime.consoleAPICalled') this.errors.push(params.args[0]?.value);
    if (method === 'Log.entryAdded' && params.entry.level === 'error') this.errors.push(params.entry.text);
  }

  send(method, params = {}) {
    const id = ++this.#lastId;
    this.child.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId: this.#session })}\0`);
    return new Promise((resolve, reject) =>
      this.#replies.set(id, (result, error) =>
        error ? reject(new Error(`${method}: ${error.message}`)) : resolve(result),
      ),
    );
  }

  async attach() {
    const { targetId } = await this.send('Target.createTarget', { url: 'about:blank' });
    this.#session = (await this.send('Target.attachToTarget', { targetId, flatten: true })).sessionId;
    for (const domain of ['Page', 'Runtime', 'Log', 'Network']) await this.send(`${domain}.enable`);
  }

  // The default size is what a browser leaves of a small laptop's screen.
  async open(path, { width = 1366, height = 660, scheme = 'light', scale = 1 } = {}) {
    await this.send('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: scale, mobile: false });
    await this.send('Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value: scheme }] });
    const loaded = new Promise((resolve) => (this.#onLoad = resolve));
    await this.send('Page.navigate', { url: pathToFileURL(path).href });
    await loaded;
  }

  // Calls the function in the page.
  async call(inPage, ...values) {
    const expression = `(${inPage})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await this.send('Runtime.evaluate', { expression, returnByValue: true });
    if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
    return result.value;
  }

  texts(selector) {
    return this.call(
      (it) => [...document.querySelectorAll(it)].map((each) => each.innerText.replace(/\s+/g, ' ').trim()),
      selector,
    );
  }

  async text(selector) {
    return (await this.texts(selector)).join(' | ');
  }

  async press(...keys) {
    for (const name of keys) {
      const key = name.replace('Shift+', '');
      const event = {
        key,
        modifiers: key === name ? 0 : SHIFT,
        windowsVirtualKeyCode: KEY_CODES[key],
        text: key === 'Enter' ? '\r' : undefined,
      };
      for (const type of ['keyDown', 'keyUp']) await this.send('Input.dispatchKeyEvent', { type, ...event });
    }
  }

  // across is a share of the element's width.
  async click(selector, across = 0.5, down = 0.5) {
    const box = await this.call((it) => {
      document.querySelector(it).scrollIntoView({ block: 'nearest' });
      return document.querySelector(it).getBoundingClientRect().toJSON();
    }, selector);
    const point = { x: box.left + across * box.width, y: box.top + down * box.height, button: 'left', clickCount: 1 };
    await this.send('Input.dispatchMouseEvent', { type: 'mousePressed', buttons: 1, ...point });
    await this.send('Input.dispatchMouseEvent', { type: 'mouseReleased', ...point });
  }

  async screenshot(path) {
    writeFileSync(path, Buffer.from((await this.send('Page.captureScreenshot')).data, 'base64'));
  }
}

// Fails if a page writes to the console, throws, or asks for anything but itself.
export async function withChromium(use) {
  const profile = mkdtempSync(join(tmpdir(), 'malloclab-chromium.'));
  const child = spawn(
    'chromium',
    [...FLAGS, `--user-data-dir=${profile}`, ...(process.getuid() === 0 ? ['--no-sandbox'] : [])],
    { detached: true, env: { ...process.env, TMPDIR: profile }, stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] },
  );
  const ended = new Promise((resolve) => child.on('close', resolve));
  const tab = new Tab(child);
  try {
    await Promise.race([
      tab.attach().then(() => use(tab)),
      ended.then(() => Promise.reject(new Error('Chromium has ended'))),
    ]);
    tab.errors.push(
      ...tab.requests.filter((url) => !/^(file:.*\.html|data:,)$/.test(url)).map((url) => `it asks for ${url}`),
    );
  } finally {
    tab.errors.forEach((error) => console.error(`In the page: ${error}`));
    // Its helpers too, which would go on writing to the profile.
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    await ended;
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  }
  if (tab.errors.length > 0) throw new Error('the page has errors');
}
