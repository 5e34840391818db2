// Drives headless Firefox through Marionette, on a port of this machine that Firefox chooses.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tab } from './tab.js';

const PREFERENCES = {
  'marionette.port': 0,
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
};
const KEYS = {
  Tab: '\uE004',
  Enter: '\uE006',
  Shift: '\uE008',
  Escape: '\uE00C',
  End: '\uE010',
  Home: '\uE011',
  ArrowLeft: '\uE012',
  ArrowUp: '\uE013',
  ArrowRight: '\uE014',
  ArrowDown: '\uE015',
};

class FirefoxTab extends Tab {
  #replies = new Map();
  #lastId = 0;
  #socket;

  // A message is its length, a colon, and JSON.
  async attach(child, profile) {
    child.stderr.on('data', (text) => this.errors.push(...(`${text}`.match(/^JavaScript error: file:.*/gm) ?? [])));
    const portFile = join(profile, 'MarionetteActivePort');
    while (!existsSync(portFile) || !readFileSync(portFile, 'utf8')) await sleep(50, null, { ref: false });
    this.#socket = connect(Number(readFileSync(portFile, 'utf8')), '127.0.0.1')
      .setNoDelay()
      .on('error', () => {});
    let rest = Buffer.alloc(0);
    this.#socket.on('data', (bytes) => {
      rest = Buffer.concat([rest, bytes]);
      for (let start; (start = rest.indexOf(':') + 1) > 0; ) {
        const end = start + Number(rest.subarray(0, start - 1));
        if (end > rest.length) break;
        const message = JSON.parse(rest.subarray(start, end));
        rest = rest.subarray(end);
        if (Array.isArray(message)) this.#replies.get(message[1])(message[3], message[2]);
      }
    });
    await this.send('WebDriver:NewSession');
    return this;
  }

  send(command, parameters = {}) {
    const text = JSON.stringify([0, ++this.#lastId, command, parameters]);
    this.#socket.write(`${Buffer.byteLength(text)}:${text}`);
    return new Promise((resolve, reject) =>
      this.#replies.set(this.#lastId, (result, error) =>
        error ? reject(new Error(`${command}: ${error.message}`)) : resolve(result?.value),
      ),
    );
  }

  async load(url, { width, height, scheme }) {
    await this.send('Marionette:SetContext', { value: 'chrome' });
    await this.send('WebDriver:ExecuteScript', {
      script: `Services.prefs.setIntPref('layout.css.prefers-color-scheme.content-override', ${scheme === 'dark' ? 0 : 1})`,
    });
    await this.send('Marionette:SetContext', { value: 'content' });
    const [across, down] = await this.call(() => [outerWidth - innerWidth, outerHeight - innerHeight]);
    await this.send('WebDriver:SetWindowRect', { width: width + across, height: height + down });
    await this.send('WebDriver:Navigate', { url });
  }

  reload() {
    return this.send('WebDriver:Refresh');
  }

  call(inPage, ...args) {
    return this.send('WebDriver:ExecuteScript', { script: `return (${inPage})(...arguments)`, args });
  }

  tap(key, withShift) {
    const values = [...(withShift ? ['Shift'] : []), key].map((name) => KEYS[name] ?? name);
    const actions = ['keyDown', 'keyUp'].flatMap((type) => values.map((value) => ({ type, value })));
    return this.send('WebDriver:PerformActions', { actions: [{ type: 'key', id: 'keys', actions }] });
  }

  clickAt(x, y) {
    const actions = [
      { type: 'pointerMove', x: Math.round(x), y: Math.round(y) },
      ...['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 })),
    ];
    return this.send('WebDriver:PerformActions', { actions: [{ type: 'pointer', id: 'mouse', actions }] });
  }

  picture() {
    return this.send('WebDriver:TakeScreenshot', { full: false });
  }
}

export const firefox = {
  command(profile) {
    const lines = Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
    writeFileSync(join(profile, 'user.js'), lines.join(''));
    return ['firefox-esr', '--headless', '--marionette', '--remote-allow-system-access', '--profile', profile];
  },
  stdio: ['ignore', 'ignore', 'pipe'],
  attach: (child, profile) => new FirefoxTab().attach(child, profile),
};
