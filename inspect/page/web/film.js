// Plays a recording: which blocks there are at a step, and which writes have been made.
import { FLAG, LINK, linkIn } from './data.js';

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
 */

/**
 * @typedef {object} Moment
 * @property {number} step
 * @property {number | null} store how many of the step's stores are done; null once it has ended
 * @property {StepRow} row
 * @property {number} heap
 * @property {Block[]} blocks in address order
 * @property {Block[]} blocksBefore the step
 * @property {Set<number>} changed blocks
 * @property {RootRow[]} roots
 * @property {Write[]} writes so far, the oldest first
 * @property {Write[]} pending in this step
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
  row.stores?.forEach(([offset, size, stack, , value, raw], index) => {
    if (offset !== null)
      writes.push({ kind: 'store', ...wordsOf(offset, size), step, store: index + 1, stack, value, raw });
  });
  if (row.unlisted)
    writes.push({ kind: 'unlisted', ...wordsOf(row.unlisted[1], row.unlisted[2] - row.unlisted[1]), step });
  if (row.payload) writes.push({ kind: 'payload', ...wordsOf(row.payload[0], row.payload[1] - row.payload[0]), step });
  return writes;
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
    /** @param {StepRow} change */
    const apply = (change) => {
      change.gone.forEach((start) => blocks.delete(start));
      change.blocks.forEach((block) => blocks.set(block[0], decodeBlock(block)));
    };
    for (const earlier of window.steps.slice(0, step - this.first)) {
      apply(earlier);
      earlier.roots?.forEach((root) => roots.set(root[0], root));
    }
    const blocksBefore = inOrder(blocks);
    if (store !== 0) apply(row);
    for (const root of row.roots ?? []) {
      const last = row.stores?.slice(0, store ?? undefined).findLast(([, , , target]) => target === root[0]);
      if (store === null) roots.set(root[0], root);
      else if (last) roots.set(root[0], [root[0], linkIn(last[4]), last[2], step]);
    }
    /** @param {Write} write */
    const isDone = (write) =>
      write.step < step || (write.step === step && (store === null || (write.store ?? Infinity) <= store));
    return {
      step,
      store,
      row,
      blocksBefore,
      heap: store === 0 ? (this.rowAt(step - 1) ?? window).heap : row.heap,
      blocks: store === 0 ? blocksBefore : inOrder(blocks),
      changed: new Set([...row.blocks.map((block) => block[0]), ...(store === 0 ? row.gone : [])]),
      roots: [...roots.values()].filter(([name]) => this.rootNames.has(name)),
      writes: this.writes.filter(isDone),
      pending: this.writes.filter((write) => write.step === step && !isDone(write)),
    };
  }
}
