// Usage: node screenshot.js PAGE PICTURE [dark] [KEY | click:SELECTOR]...
import { withChromium } from './chromium.js';

const [page, picture, ...actions] = process.argv.slice(2);
await withChromium(async (tab) => {
  await tab.open(page, { scheme: actions.includes('dark') ? 'dark' : 'light' });
  console.log(`It opened in ${await tab.call(() => Math.round(performance.now()))} ms.`);
  for (const action of actions.filter((it) => it !== 'dark'))
    await (action.startsWith('click:') ? tab.click(action.slice('click:'.length)) : tab.press(action));
  await tab.screenshot(picture);
});
