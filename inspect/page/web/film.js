// Plays a recording: which blocks there are at a step, and which writes have been made.
import { FLAG, LINK, hasHidden, linkIn } from './data.js';

/** @import { BlockRow, Column, Recording, RootRow, Run, StepRow } from './data.js' */

export const WORD = 4;

/**
 * @typedef {object} Block
 * @property {number} start of its payload
 * @property {number} length
 * @property {number} flags
 * @property {number} request
 * @property {number | string} id
 * @property {number} footerExcess over the size in its header
 * @property {number[]} links
 * @property {string} [fate] while the request that was given its payload is under way
 */

/**
 * Whole words that were stored to, handed out as payload, or lie among a step's unlisted stores.
 * @typedef {object} Write
 * @property {'store' | 'payload' | 'unlisted'} kind
 * @property {number} start
 * @property {number} end
 * @property {number} step
 * @property {number} [store] its number in the step, if that is in the window
 * @property {number} [stack]
 * @property {string} [value]
 * @property {number} [raw]
 * @property {string} [part] of a block that it is, once the request has ended
 */

/**
 * @typedef {object} Moment
 * @property {number} step
 * @property {number | null} store how many of the step's stores are done; null once it has ended
 * @property {StepRow} row
 * @property {number} heap
 * @property {number} live
 * @property {Block[]} blocks in address order; until the step has ended, those from before it
 * @property {number} [subject] an offset in the block that the step gave or freed
 * @property {Set<number>} changed blocks
 * @property {RootRow[]} roots
 * @property {Write[]} writes so far, the oldest first
 * @property {Map<number, string>} faults of the step's stores, by their numbers
 */

/** @type {(row: BlockRow) => Block} */
const decodeBlock = ([start, length, flags, request, id, footerExcess = 0, ...links]) => ({
  start,
  length,
  flags,
  request,
  id,
  footerExcess,
  links,
});

/** @type {(start: number, size: number) => {start: number, end: number}} */
export const wordsOf = (start, size) => ({
  start: start - (start % WORD),
  end: Math.ceil((start + size) / WORD) * WORD,
});

/** @type {(blocks: Map<number, Block>) => Block[]} */
const inOrder = (blocks) => [...blocks.values()].sort((a, b) => a.start - b.start);

/**
 * @param {StepRow} row
 * @param {number} step
 * @returns {Write[]}
 */
function writesOfStep(row, step) {
  /** @type {Write[]} */
  const writes = [];
  row.stores?.forEach(([offset, size, stack, target, value, , raw], index) => {
    const part = target === 'end mark' ? 'header' : target.match(/^\w+\.(\w+)$/)?.[1];
    if (offset !== null)
      writes.push({ kind: 'store', ...wordsOf(offset, size), step, store: index + 1, stack, value, raw, part });
  });
  if (row.unlisted)
    writes.push({ kind: 'unlisted', ...wordsOf(row.unlisted[1], row.unlisted[2] - row.unlisted[1]), step });
  if (row.payload) writes.push({ kind: 'payload', ...wordsOf(row.payload[0], row.payload[1] - row.payload[0]), step });
  return writes;
}

/** @type {(blocks: Map<number, Block>, row: StepRow) => void} */
function applyRow(blocks, row) {
  row.gone.forEach((start) => blocks.delete(start));
  row.blocks.forEach((block) => blocks.set(block[0], decodeBlock(block)));
}

/**
 * The stores that hit the payload of another block, or that left the word which the report calls wrong.
 * @param {Recording} recording
 * @returns {Map<number, string>[]} for each step of the window
 */
function findFaults({ window, fails, focus, wrongWord = -1 }) {
  const blocks = new Map(window.blocks.map((row) => [row[0], decodeBlock(row)]));
  return window.steps.map((row, i) => {
    /** @type {Map<number, string>} */
    const faults = new Map();
    if (!fails) return faults;
    /** @type {(store: import('./data.js').StoreRow, start: number, size: number) => boolean} */
    const hits = ([offset, length], start, size) => offset !== null && offset < start + size && start < offset + length;
    const stores = row.stores ?? [];
    const last = window.first + i === focus ? stores.findLastIndex((store) => hits(store, wrongWord, 1)) : -1;
    if (last >= 0) faults.set(last + 1, 'wrote the wrong word');
    const others = [...blocks.values()].filter((it) => it.flags & FLAG.live && it.start !== row.old?.[0]);
    stores.forEach((store, index) => {
      const victim = others.find((block) => hits(store, block.start, block.request));
      if (victim) faults.set(index + 1, `wrote into the payload of id ${victim.id}`);
    });
    applyRow(blocks, row);
    return faults;
  });
}

export class Film {
  /**
   * @param {Run} run
   * @param {Recording} recording
   */
  constructor(run, recording) {
    const { first, steps, blocks, words } = recording.window;
    this.run = run;
    this.recording = recording;
    this.first = first;
    this.last = first + steps.length - 1;
    this.blocks = blocks.map(decodeBlock);
    this.faults = findFaults(recording);
    /** The steps that it has figures for. */
    this.stops = [
      ...new Set([...recording.columns.map((column) => column.step), ...steps.map((_, i) => first + i)]),
    ].sort((a, b) => a - b);
    this.top = Math.max(1, ...recording.columns.map((column) => column.heap), ...steps.map((row) => row.heap));
    /** The roots that ever lead anywhere. Any word before the first block passes for a root. */
    this.rootNames = new Set(
      [recording.window, ...steps]
        .flatMap((it) => it.roots ?? [])
        .filter(([, link]) => link !== LINK.none)
        .map(([name]) => name),
    );
    /** @type {Write[]} */
    this.writes = this.blocks
      .filter((block) => block.flags & FLAG.live)
      .map((block) => ({ kind: 'payload', ...wordsOf(block.start, block.request), step: -1 }));
    for (const [offset, size, stack, step = -1, value] of words)
      this.writes.push({
        kind: stack === undefined ? 'payload' : 'store',
        ...wordsOf(offset, size),
        step,
        stack,
        value,
      });
    this.writes.push(...steps.flatMap((row, i) => writesOfStep(row, first + i)));
  }

  /** @param {number} step */
  rowAt(step) {
    return step >= this.first && step <= this.last ? this.recording.window.steps[step - this.first] : undefined;
  }

  /**
   * The first column at or after that step, or else the last.
   * @param {number} step
   * @returns {Column}
   */
  columnAt(step) {
    const { columns } = this.recording;
    return columns.find((column) => column.step >= step) ?? columns[columns.length - 1];
  }

  /**
   * @param {number} step
   * @param {number | null} store
   * @returns {Moment | undefined} none outside the window
   */
  momentAt(step, store) {
    const row = this.rowAt(step);
    if (!row) return undefined;
    const { window } = this.recording;
    const blocks = new Map(this.blocks.map((block) => [block.start, block]));
    const roots = new Map(window.roots.map((root) => [root[0], root]));
    for (const earlier of window.steps.slice(0, step - this.first)) {
      applyRow(blocks, earlier);
      earlier.roots?.forEach((root) => roots.set(root[0], root));
    }
    const before = this.rowAt(step - 1) ?? window;
    const given = store && row.old ? blocks.get(row.old[0]) : undefined;
    const isFree = row.request?.startsWith('f');
    if (given) blocks.set(given.start, { ...given, fate: isFree ? 'freed' : 'resized' });
    if (store === null) applyRow(blocks, row);
    for (const root of row.roots ?? []) {
      const last = row.stores?.slice(0, store ?? undefined).findLast(([, , , target]) => target === root[0]);
      if (store === null) roots.set(root[0], root);
      else if (last) roots.set(root[0], [root[0], linkIn(last[4]), last[2], step]);
    }
    // In a run that passes, a word that leads to no block between requests is no root just then.
    const mayStray = this.recording.fails || store !== null;
    /** @param {number} link */
    const leadsToBlock = (link) =>
      link === LINK.none || blocks.has(link - 1) || hasHidden(window, wordsOf(link - 1, WORD));
    /** @param {Write} write */
    const isDone = (write) =>
      write.step < step || (write.step === step && (store === null || (write.store ?? Infinity) <= store));
    return {
      step,
      store,
      row,
      heap: store === null ? row.heap : (row.stores?.[store - 1]?.[5] ?? before.heap),
      live: store === null ? row.live : before.live - (given && isFree ? given.request : 0),
      blocks: inOrder(blocks),
      subject: (store === null ? (row.payload ?? row.old) : (row.old ?? row.payload))?.[0],
      changed: new Set([...row.blocks.map((block) => block[0]), ...(store === null ? [] : row.gone)]),
      roots: [...roots.values()].filter(([name, link]) => this.rootNames.has(name) && (mayStray || leadsToBlock(link))),
      writes: this.writes.filter(isDone),
      faults: this.faults[step - this.first],
    };
  }
}
