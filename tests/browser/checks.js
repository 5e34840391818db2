// Usage: node checks.js chromium|firefox CHECK [ARGUMENT]...
// Each check opens page.html, and compares it with what the driver wrote into the same folder.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from './chromium.js';
import { firefox } from './firefox.js';
import { withBrowser } from './tab.js';

const read = (path) => readFileSync(path, 'utf8');
const result = () => JSON.parse(read('result.json'));
const number = (text) => Number(text.replaceAll(',', ''));
const figures = async (tab, panel = '.panel') => (await tab.texts(`${panel} .figures b`)).map(number);
const step = async (tab) => number((await tab.text('#now')).match(/^Request ([\d,]+)/)?.[1] ?? '0');
const markedLine = async (tab, kind) => Number(await tab.text(`#source .${kind} small`));

// What --steps printed of each request.
function readSteps() {
  return read('steps.txt')
    .split('\n\n')
    .filter((text) => /^(mm_init|\d+\. )/.test(text))
    .map((text) => ({
      heap: Number(text.match(/the heap has (\d+)/)[1]),
      stores: [...text.matchAll(/^.{12}(\S.* = .*?) +\S+\.[ch]:\d+/gm)].map(([, store]) => store),
      blocks: [...text.matchAll(/(\d+) \[ (.*) \]/g)].map(([, start, inside]) =>
        `${start} ${inside.replace(/[|,:]|bytes/g, '')}`.split(/ +/).join(' ').trim(),
      ),
    }));
}

function shownBlocks() {
  return [...document.querySelectorAll('.block[data-start]')].map((block) =>
    [
      block.dataset.start,
      ...[...block.querySelectorAll('.header, .link, .payload, .footer')].map((cell) => cell.innerText),
    ]
      .join(' ')
      .replaceAll('none', '-')
      .replace(' B', '')
      .split(/\s+/)
      .join(' '),
  );
}

// For each arrow, the label of the word that it leaves and the block that its tip touches.
function shownArrows() {
  const origin = document.querySelector('.sheet').getBoundingClientRect();
  const touched = (selector, x, y) =>
    [...document.querySelectorAll(selector)].find((it) => {
      const box = it.getBoundingClientRect();
      return (
        x + origin.left >= box.left &&
        x + origin.left <= box.right &&
        y + origin.top >= box.top - 1 &&
        y + origin.top <= box.bottom + 1
      );
    });
  return [...document.querySelectorAll('.arrows g:not(.back)')].map((arrow) => {
    const [from, tip] = [arrow.querySelector('circle'), arrow.querySelector('polygon').points[0]];
    return [
      touched('.cell', from.cx.baseVal.value, from.cy.baseVal.value).querySelector('b').innerText,
      touched('.block', tip.x, tip.y).dataset.start,
    ];
  });
}

// It does not go round, since that leads through the browser's own controls.
async function pressButton(tab, label) {
  const isBehind = await tab.call((text) => {
    const goal = [...document.querySelectorAll('button')].find((it) => it.innerText === text);
    return document.activeElement.compareDocumentPosition(goal) === Node.DOCUMENT_POSITION_PRECEDING;
  }, label);
  for (let tabs = 0; (await tab.call(() => document.activeElement.innerText)) !== label; tabs++) {
    assert.ok(tabs < 100, `Tab does not reach ${label}`);
    await tab.press(isBehind ? 'Shift+Tab' : 'Tab');
  }
  await tab.press('Enter');
}

const CHECKS = {
  async agreesWithSteps(tab) {
    const steps = readSteps();
    const live = read('data.timeline.tsv')
      .trim()
      .split('\n')
      .map((row) => Number(row.split('\t')[1]) || 0);
    assert.ok(steps.length > 20);
    await tab.press('Home');
    for (const [i, { heap, stores, blocks }] of steps.entries()) {
      assert.equal(await step(tab), i);
      assert.deepEqual(await figures(tab), [live[i], heap]);
      assert.deepEqual(await tab.texts('#stores code'), stores);
      assert.deepEqual(await tab.call(shownBlocks), blocks);
      const arrows = await tab.call(shownArrows);
      assert.equal(arrows.length, blocks.filter((block) => block.includes('free')).length);
      arrows.forEach(([label, target]) => assert.equal(label, target));
      const before = steps[i - 1]?.blocks ?? [];
      assert.deepEqual(
        (await tab.texts('.block.changed .name')).map((name) => parseInt(name)),
        blocks.filter((block) => !before.includes(block)).map((block) => parseInt(block)),
      );
      await tab.press('ArrowRight');
    }
  },

  // The trace is "a 0 200", "a 1 120", "a 2 400", "f 0" and so on.
  async storesMarkTheirLineAndWord(tab) {
    await tab.press('Home', 'ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowDown');
    assert.equal(await tab.text('#stores [aria-pressed=true] code'), '24.header = 208 free');
    assert.match(await tab.text('#source .current'), /write_tags\(block, size, FREE\)/);
    assert.deepEqual(await tab.texts('[data-start="24"] :is(.current, .footer)'), ['208 free', '208 used']);
    await tab.press('ArrowUp');
    assert.deepEqual(await tab.texts('[data-start="24"] .cell'), ['208 used', 'id 0 200 B', '208 used']);
    await tab.press('ArrowUp');
    await tab.click('[data-start="232"] .header');
    assert.equal(
      await tab.text('.story'),
      `Offset 228, 4 bytes, header of block 232, holds 0x81. Written last by heap.h:${await markedLine(tab, 'current')} in place, in request 2 (a 1 120). Go there`,
    );
    assert.match(await tab.text('#source .current'), /write_tags\(block, .*USED\)/);
    await tab.click('.story button');
    assert.equal(await step(tab), 2);
    assert.equal(await tab.text('#stores [aria-pressed=true] code'), '232.header = 128 used');
    await tab.click('[data-start="24"] .payload');
    assert.match(await tab.text('.story'), /It is the program's/);
  },

  // The trace starts with "a 0 600", "a 1 100" and "a 2 300". Request 14 splits a free block.
  async showsEachStoreOnItsOwnHeap(tab) {
    await tab.press('Home');
    const empty = await figures(tab);
    await tab.press('ArrowRight', 'ArrowDown');
    assert.equal((await figures(tab))[0], 0);
    assert.ok((await figures(tab))[1] > 600);
    await tab.press('ArrowUp');
    assert.deepEqual(await figures(tab), empty);
    await tab.press('Home', ...Array(13).fill('ArrowRight'));
    const [before, payloads] = [await figures(tab), await tab.texts('.cell.payload')];
    await tab.press('ArrowRight');
    for (const store of await tab.texts('#stores code')) {
      await tab.press('ArrowDown');
      assert.deepEqual([await figures(tab), await tab.texts('.cell.payload')], [before, payloads], store);
      if (/\.(header|footer)/.test(store)) assert.equal(await tab.text('.cell.current'), store.split(' = ')[1]);
    }
  },

  async marksTheWrongStore(tab) {
    for (const view of ['Shrunk trace', 'Whole trace']) {
      await pressButton(tab, view);
      assert.match(await tab.text('#stores button:has(.fault)'), /^\d+ offset \d+ = \d+ wrong mm.c:158$/);
      const pieces = (await tab.texts('.block:has(.faulty) .payload:not(.stored) b')).map((text) => text.match(/\d+/g));
      assert.ok(pieces.length > 0);
      assert.ok(pieces.reduce((sum, [piece]) => sum + Number(piece), 0) < Number(pieces[0][1]));
      await tab.press('Shift+ArrowRight');
      assert.equal((await tab.texts('.chosen.faulty')).length, 1);
    }
  },

  async keysGoByBlockAndByLink(tab) {
    const chosenBlock = () => tab.call(() => Number(document.querySelector('.block:has(.chosen)').dataset.start));
    const given = Number((await tab.text('.figures')).match(/It gave (\d+)/)[1]);
    await tab.press('Shift+ArrowDown');
    assert.equal(await chosenBlock(), given);
    await tab.press('Shift+ArrowUp');
    assert.equal((await chosenBlock()) + parseInt(await tab.text('.chosen')), given);
    const shown = await tab.texts('.name');
    await tab.press('o');
    assert.ok(!shown.includes(await tab.text('.block:has(.chosen) .name')));

    await pressButton(tab, 'fits.rep');
    await tab.press('Home', ...Array(13).fill('ArrowRight'), 'f');
    for (let links = 0; links < 3; links++) {
      const target = Number(await tab.text('.chosen b'));
      await tab.press('f');
      assert.equal(await chosenBlock(), target);
    }
    const place = () => tab.texts('#now, .story, [aria-pressed=true]');
    const before = await place();
    while (!(await tab.call(() => location.hash)).endsWith(`word=${(await tab.text('.story')).match(/\d+/)}`))
      await sleep(50);
    await tab.reload();
    assert.deepEqual(await place(), before);
  },

  async followsOddRequests(tab) {
    const requests = read('odd.rep').trim().split('\n');
    await tab.press('Home');
    for (const [i, live] of [100, 100, 100, 100, 140, 140, 100, 0, 0, 8, 8].entries()) {
      await tab.press('ArrowRight');
      assert.deepEqual([await step(tab), (await figures(tab))[0]], [i + 1, live]);
      assert.equal((await tab.texts('#stores code')).length > 0, [0, 4, 6, 7, 9].includes(i), requests[i]);
    }
    assert.deepEqual(await tab.texts('.cell.payload'), ['id 18446744073709551615 8 B']);
    assert.deepEqual(await tab.texts('.note'), []);
  },

  async showsTheResult(tab) {
    const { traces, score, advice } = result();
    assert.equal(await tab.text('#verdict :first-child'), read('err').match(/Perf index.*/)[0]);
    assert.match(await tab.text('#verdict'), new RegExp(`= ${score.toFixed(0)}/`));
    assert.deepEqual(
      (await tab.texts('#traces tr')).map((row) => row.split(' ', 2).join(' ')),
      traces.map(({ name, util }) => `${name} ${(100 * util).toFixed(0)}%`),
    );
    assert.ok(advice.length > 0);
    for (const { remedy } of advice) assert.ok((await tab.text('#advice')).includes(remedy), remedy);
    const [, worst] = read('err').match(/(\S+): the heap of \d+ bytes at the peak/);
    assert.equal(await tab.text('#traces [aria-pressed=true]'), worst);
    assert.ok((await tab.text('.waste')).includes(`holes ${read('err').match(/holes +\d+ +(\S+)/)[1]}`));
    await tab.click('.tip button');
    assert.ok((await tab.text('#files :checked')).endsWith(advice[0].where.split(':')[0]));
  },

  async longTracesOpenAtTheirPeak(tab) {
    for (const [row, trace] of result().traces.entries()) {
      await tab.click(`#traces tr:nth-child(${row + 1}) button`);
      await pressButton(tab, 'Blocks');
      const peak = await step(tab);
      assert.equal((await figures(tab))[0], trace.peak_payload);
      const [first, last] = (await tab.text('.note'))
        .match(/^Requests ([\d,]+) to ([\d,]+), around the peak/)
        .slice(1)
        .map(number);
      assert.ok(first < peak && peak <= last && last - first < trace.ops);
      const start = (await tab.text('.figures')).match(/It gave (\d+)/)[1];
      assert.match(
        await tab.text(`.changed[data-start="${start}"] .payload`),
        new RegExp(`id ${(await tab.text('#now code')).split(' ')[1]} `),
      );
      await tab.press('End');
      assert.deepEqual([await step(tab), (await figures(tab))[1]], [trace.ops, trace.heap_size]);
      await tab.click('#slider', 0.25);
      assert.ok(Math.abs((await step(tab)) / trace.ops - 0.25) < 0.03);
      await tab.click('.timeline canvas', 0.2);
      assert.ok(Math.abs((await step(tab)) / trace.ops - 0.13) < 0.03);
      assert.match(await tab.text('.story'), /only drawn roughly/);
      await tab.click('.story button');
      assert.equal(await step(tab), peak);
      await tab.press('-');
      assert.deepEqual(await tab.texts('.cell'), []);
      await tab.click('.scale', 0.3, 0.03);
      assert.equal(await tab.text('#zooms [aria-pressed=true]'), 'Blocks');
      assert.equal((await tab.texts('.cell.chosen')).length, 1);
    }
  },

  async showsOnlyPayloads(tab, reason) {
    assert.match(await tab.text('.note'), new RegExp(reason));
    assert.deepEqual(await tab.texts('.cell.header'), []);
    const sizes = (await tab.texts('.cell.payload b')).map((text) => parseInt(text));
    assert.equal(
      sizes.reduce((a, b) => a + b),
      result().traces[0].peak_payload,
    );
    await tab.click('#source');
    await tab.press('ArrowRight');
    assert.equal((await tab.texts('.between.changed')).length, 1, 'a free changes a gap');
  },

  async opensAtTheFailure(tab) {
    const { wrong, suspects, message } = result().traces[0].error;
    assert.equal(await tab.call(() => document.querySelector('#failure .wrong').textContent), wrong);
    const [, request, text, block] = wrong.match(/shrunk request (\d+) \((.*?)\), the free block at (\d+)/);
    assert.deepEqual([await step(tab), await tab.text('#now code')], [Number(request), text]);
    assert.equal(await tab.text(`.block.wrong[data-start="${block}"] .footer.faulty`), '?');
    assert.deepEqual(
      await tab.texts('#suspects li'),
      suspects.map((it) => `mm.c:${it.line} in ${it.function}: ${it.why}`),
    );
    assert.ok((await tab.text('#source .suspect')).includes(`#1${suspects[0].line} ${suspects[0].text}`));
    await pressButton(tab, 'Whole trace');
    assert.equal(await step(tab), result().traces[0].error.request);
    assert.match(await tab.text('#now'), /does not return/);
    await pressButton(tab, 'Report');
    assert.ok((await tab.text('#report')).includes(message));
    await tab.press('Escape');
    await tab.click('#traces tr:nth-child(2) button');
    assert.match(await tab.text('#failure'), /Likely the same cause as in coalesce/);
  },

  async keepsTextAsText(tab, text) {
    for (const place of ['#source', '#traces', '#title'])
      assert.ok((await tab.text(place)).includes(text.replace(place === '#source' ? '' : '/', '')), place);
    assert.deepEqual(await tab.call(() => [document.scripts.length, document.images.length]), [2, 0]);
  },

  async worksByKeyboardOnALaptop(tab) {
    await pressButton(tab, 'short2-bal.rep');
    assert.match(await tab.text('#now'), / of 12/);
    await pressButton(tab, 'Words');
    await tab.press('Home', 'ArrowRight', 'Shift+ArrowRight', 'Shift+ArrowRight');
    assert.match(await tab.text('.story'), /^Offset \d+/);
    const offset = Number(await tab.text('.chosen .offset'));
    await tab.press('Shift+ArrowLeft');
    assert.ok(Number(await tab.text('.chosen .offset')) < offset);

    const brightness = () =>
      tab.call(() => {
        const canvas = document.querySelector('.scale');
        const [red] = canvas.getContext('2d').getImageData(canvas.width * 0.6, 10, 1, 1).data;
        return [parseInt(getComputedStyle(document.body).backgroundColor.slice('rgb('.length)), red];
      });
    await tab.press('p');
    const light = await brightness();
    await tab.open('page.html', { width: 1280, height: 600, scheme: 'dark' });
    await pressButton(tab, 'short2-bal.rep');
    const dark = await brightness();
    assert.ok(light[0] > 200 && dark[0] < 50 && light[1] !== dark[1], `${light} and ${dark}`);
    assert.deepEqual(
      await tab.call(() =>
        [document.documentElement, document.querySelector('main')].map(
          (it) => it.scrollWidth > it.clientWidth || it.scrollHeight > it.clientHeight,
        ),
      ),
      [false, false],
    );
    await pressButton(tab, 'Light or dark');
    assert.equal((await brightness())[0], light[0]);
  },

  async putsHeapsSideBySide(tab) {
    const rows = read('out.csv')
      .split('\n')
      .map((row) => row.split(','))
      .filter((row) => row[1] === 'fits.rep');
    assert.deepEqual(
      await tab.texts('.allocator'),
      rows.map(([name, , , util]) => `${name}utilization ${Number(util).toFixed(1)}%`),
    );
    assert.equal(await tab.text('#now code'), 'a 9 200');
    const sizes = await tab.call(() =>
      [...document.querySelectorAll('.scale')].map((it) => `${it.width} ${it.height}`),
    );
    assert.equal(new Set(sizes).size, 1, 'one scale');
    assert.equal(
      new Set((await tab.texts('.figures')).map((text) => text.match(/gave (\d+)/)[1])).size,
      3,
      'each policy takes another hole',
    );
    let peak = 0;
    for (await tab.press('Home'); (await step(tab)) < 26; await tab.press('ArrowRight'))
      peak = Math.max(peak, (await figures(tab))[0]);
    for (const [i, [, , , util]] of rows.entries())
      assert.equal(((100 * peak) / (await figures(tab, `.panel:nth-child(${i + 1})`))[1]).toFixed(2), util);
  },

  // Whatever an allocator has done, nothing on its page may throw.
  async survivesEveryKey(tab, ...pages) {
    for (const page of pages) {
      await tab.open(page);
      for (let view = 1; view === 1 || view < (await tab.texts('#failure button')).length; view++) {
        if (view > 1) await tab.click(`#failure button:nth-of-type(${view})`);
        await tab.press(
          'ArrowDown',
          'ArrowDown',
          'Shift+ArrowRight',
          'Shift+ArrowLeft',
          'ArrowLeft',
          'ArrowUp',
          '-',
          '-',
          'Home',
          '+',
          'End',
          'p',
        );
        assert.match(await tab.text('.figures'), /bytes are live/, page);
        assert.doesNotMatch(await tab.text('main'), /undefined|NaN|\bnull\b/, page);
      }
    }
  },
};

const [browser, name, ...values] = process.argv.slice(2);
await withBrowser({ chromium, firefox }[browser], async (tab) => {
  await tab.open('page.html');
  await CHECKS[name](tab, ...values);
});
