// Usage: node screenshot.js PAGE PICTURE [dark] [firefox] [KEY | click:SELECTOR]...
import { chromium } from './chromium.js';
import { firefox } from './firefox.js';
import { withBrowser } from './tab.js';

const [page, picture, ...actions] = process.argv.slice(2);
await withBrowser(actions.includes('firefox') ? firefox : chromium, async (tab) => {
  await tab.open(page, { scheme: actions.includes('dark') ? 'dark' : 'light' });
  console.log(`It opened in ${await tab.call(() => Math.round(performance.now()))} ms.`);
  for (const action of actions.filter((it) => it !== 'dark' && it !== 'firefox'))
    await (action.startsWith('click:') ? tab.click(action.slice('click:'.length)) : tab.press(action));
  await tab.screenshot(picture);
});
