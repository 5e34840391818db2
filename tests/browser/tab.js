// What the checks can do with a page. Each browser supplies load, call, tap, clickAt and picture.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export class Tab {
  errors = [];

  // The default size is what a browser leaves of a small laptop's screen.
  open(path, { width = 1366, height = 660, scheme = 'light' } = {}) {
    return this.load(pathToFileURL(path).href, { width, height, scheme });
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
    for (const name of keys) await this.tap(name.replace('Shift+', ''), name.startsWith('Shift+'));
  }

  // across is a share of the element's width.
  async click(selector, across = 0.5, down = 0.5) {
    const box = await this.call((it) => {
      document.querySelector(it).scrollIntoView({ block: 'nearest' });
      return document.querySelector(it).getBoundingClientRect().toJSON();
    }, selector);
    await this.clickAt(box.left + across * box.width, box.top + down * box.height);
  }

  async screenshot(path) {
    writeFileSync(path, Buffer.from(await this.picture(), 'base64'));
  }
}

// Runs the browser with a new profile. Fails if a page writes to the console or throws.
export async function withBrowser({ command, stdio, attach }, use) {
  const profile = mkdtempSync(join(tmpdir(), 'malloclab-browser.'));
  const [program, ...flags] = command(profile);
  const env = { ...process.env, TMPDIR: profile, HOME: profile };
  const child = spawn(program, flags, { detached: true, env, stdio });
  const ended = new Promise((resolve) => child.on('close', resolve));
  let tab;
  try {
    await Promise.race([
      attach(child, profile).then((it) => use((tab = it))),
      ended.then(() => Promise.reject(new Error(`${program} has ended`))),
    ]);
  } finally {
    tab?.errors.forEach((error) => console.error(`In the page: ${error}`));
    // Its helpers too, which would go on writing to the profile.
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    await ended;
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  }
  if (tab.errors.length > 0) throw new Error('the page has errors');
}
