// Usage: node flags.js PAGE [MASK VALUE]
// Plays the page's window without a browser, and compares what it shows with the words that were stored.
// A block is free if its header has that value in those bits. Without them, the allocator has no flag.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { cellsOf, regionsOf } from '../../inspect/page/web/cells.js';
import { Film } from '../../inspect/page/web/film.js';

const [page, mask, whenFree] = process.argv.slice(2);
const run = JSON.parse(readFileSync(page, 'utf8').match(/^<script type="application\/json">(.*)<\/script>$/m)[1]);
const { layout, window, obstacle } = run.recordings[0];
assert.equal(obstacle, undefined);
const film = new Film(run, run.recordings[0]);
const seen = new Set();
for (let step = film.first; step <= film.last; step += 37) {
  const moment = film.momentAt(step, null);
  for (const region of regionsOf(moment, layout)) {
    const cells = cellsOf(region, moment, layout, window.hidden);
    for (const { role, label, write } of cells) {
      const [flag] = label.match(/(?<=^\d+ )(used|free)/) ?? [];
      const raw = write?.raw ?? Number(write?.value);
      if (!flag || Number.isNaN(raw)) continue;
      assert.equal(flag, (raw & mask) === Number(whenFree) ? 'free' : 'used', `the ${role} at ${region.start}`);
      assert.ok(flag === 'free' || !mask || !cells.some((cell) => cell.role === 'link'));
      seen.add(flag);
    }
  }
  for (const [name, link] of moment.roots)
    assert.ok(link <= 0 || moment.blocks.some((block) => block.start === link - 1), `${name} leads to no block`);
}
assert.deepEqual([...seen].sort(), mask ? ['free', 'used'] : []);
