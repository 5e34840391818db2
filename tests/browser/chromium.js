// Drives headless Chromium through its debugging pipe, so that the tests need no package.
import { Tab } from './tab.js';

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

class ChromiumTab extends Tab {
  #replies = new Map();
  #lastId = 0;
  #onLoad = () => {};
  #session;

  constructor(child) {
    super();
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
    if (method === 'Network.requestWillBeSent' && !/^(file:.*\.html|data:,)$/.test(params.request.url))
      this.errors.push(`it asks for ${params.request.url}`);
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
    return this;
  }

  async load(url, { width, height, scheme }) {
    await this.send('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: 1, mobile: false });
    await this.send('Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value: scheme }] });
    await this.#navigate('Page.navigate', { url });
  }

  reload() {
    return this.#navigate('Page.reload');
  }

  async #navigate(method, params) {
    const loaded = new Promise((resolve) => (this.#onLoad = resolve));
    await this.send(method, params);
    await loaded;
  }

  // Calls the function in the page.
  async call(inPage, ...values) {
    const expression = `(${inPage})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await this.send('Runtime.evaluate', { expression, returnByValue: true });
    if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
    return result.value;
  }

  async tap(key, withShift) {
    const text = key === 'Enter' ? '\r' : undefined;
    const event = { key, text, modifiers: withShift ? SHIFT : 0, windowsVirtualKeyCode: KEY_CODES[key] };
    for (const type of ['keyDown', 'keyUp']) await this.send('Input.dispatchKeyEvent', { type, ...event });
  }

  async clickAt(x, y) {
    const point = { x, y, button: 'left', clickCount: 1 };
    await this.send('Input.dispatchMouseEvent', { type: 'mousePressed', buttons: 1, ...point });
    await this.send('Input.dispatchMouseEvent', { type: 'mouseReleased', ...point });
  }

  async picture() {
    return (await this.send('Page.captureScreenshot')).data;
  }
}

export const chromium = {
  command: (profile) => [
    'chromium',
    ...FLAGS,
    `--user-data-dir=${profile}`,
    ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
  ],
  stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  attach: (child) => new ChromiumTab(child).attach(),
};
