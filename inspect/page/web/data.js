// The data that inspect/page writes into the page. A step is a request, or 0 for mm_init.
// Offsets count from the start of the heap. The form is private to one page, and may change.

/**
 * One allocator. A page from scripts/compare has several.
 * @typedef {object} Run
 * @property {{allocator: string, traces: TraceResult[], skipped: Unrun[], unreadable: Unrun[], advice?: Tip[],
 *     unestimated?: Tip[]}} result as --json has it
 * @property {string} verdict
 * @property {{prospects: string, costliest: number, wastes: number[][]}} [explanation] with --explain
 * @property {string} init the name of mm_init
 * @property {boolean} mapsPages its heap is made of regions, with holes between them
 * @property {string[]} reports for each of result.traces
 * @property {Recording[]} recordings
 * @property {Record<number, {frames: Frame[], marked: number}>} stacks the innermost frame first
 * @property {{name: string, text: string}[]} sources
 *
 * @typedef {{name: string, valid: boolean, util: number, ops: number, secs: number, error?: Failure}} TraceResult
 * @typedef {{name: string, message: string}} Unrun
 * @typedef {{message: string, line: number, suspects: Suspect[], wrong?: string, shrunk?: string}} Failure
 * @typedef {{file: string, line: number, function: string, why: string}} Suspect
 * @typedef {{change: string, gain: string, effort: string, remedy: string, evidence: string, traces: string[],
 *     where?: string, function?: string, rank: number}} Tip
 * @typedef {[file: number, line: number, routine: string]} Frame
 */

/**
 * @typedef {object} Recording
 * @property {number} row in result.traces
 * @property {'whole' | 'shrunk' | 'probe'} origin
 * @property {'first' | 'again' | 'calloc'} pass
 * @property {number} requests in the trace
 * @property {number} last step of the run
 * @property {number} focus the step of the failure, or of the peak
 * @property {boolean} fails
 * @property {number} [watched] the last step whose stores were seen
 * @property {boolean} [wasCutShort]
 * @property {string} [obstacle] why none were
 * @property {number} [wrongBlock]
 * @property {number} [wrongWord]
 * @property {Layout | null} layout
 * @property {Column[]} columns
 * @property {StepWindow} window
 *
 * @typedef {{header: number, lead: number, footer: number, overhead: number, first: number, hasFlag: boolean,
 *     footersHaveFlag: boolean, links: LinkField[]}} Layout
 * @typedef {{name: string, offset: number, width: number}} LinkField
 */

/**
 * The heap after a step, in equal bands. Each band has three letters: its shares of payload,
 * overhead and free space, from "a" for none to "z" for all.
 * @typedef {{step: number, live: number, heap: number, bands: string}} Column
 */

/**
 * The heap before the step `first`, but for the hidden spans, and then the steps from there on.
 * @typedef {{first: number, heap: number, live: number, blocks: BlockRow[], words: WordRow[], roots: RootRow[],
 *     hidden: Span[], steps: StepRow[]}} StepWindow
 *
 * @typedef {object} StepRow
 * @property {string} [request]
 * @property {number} [line] in the trace file, or 0
 * @property {Span} [payload] that it returned
 * @property {Span} [old] payload, that it was given
 * @property {boolean} [neverReturns]
 * @property {number} live
 * @property {number} heap
 * @property {StoreRow[]} [stores]
 * @property {[count: number, start: number, end: number]} [unlisted] stores beyond those
 * @property {RootRow[]} [roots] that it wrote
 * @property {BlockRow[]} blocks that are new or different
 * @property {number[]} gone
 *
 * @typedef {[start: number, end: number]} Span
 * @typedef {[start: number, length: number, flags: number, request: number, id: number | string,
 *     footerExcess?: number, ...links: number[]]} BlockRow
 * @typedef {[offset: number | null, size: number, stack: number, target: string, value: string, heap: number,
 *     raw?: number]} StoreRow
 * @typedef {[offset: number, size: number, stack?: number, step?: number, value?: string]} WordRow without a stack, old payload
 * @typedef {[name: string, link: number, stack: number, step: number]} RootRow
 */

// As in rows.c. Any other link is its target's offset plus one.
export const FLAG = {
  used: 1,
  live: 2,
  hasFooter: 4,
  footerUsed: 8,
  afterUsed: 16,
  afterFree: 32,
  endMark: 64,
  broken: 128,
  headerUnset: 256,
  footerUnset: 512,
};
export const LINK = { absent: 0, none: -1, unset: -2, wild: -3 };

/**
 * The link that a store's value names, if it names one.
 * @param {string} value
 */
export const linkIn = (value) => (value === '-' ? LINK.none : /^\d+$/.test(value) ? Number(value) + 1 : LINK.unset);

/** @type {(window: StepWindow, span: {start: number, end: number}) => boolean} */
export const hasHidden = ({ hidden }, span) => hidden.some(([start, end]) => start < span.end && span.start < end);

/** @returns {Run[]} */
export function readRuns() {
  return [...document.querySelectorAll('script[type="application/json"]')].map((script) => {
    const run = JSON.parse(script.textContent ?? '');
    const name = script.previousElementSibling;
    if (name instanceof HTMLTemplateElement) run.result.allocator = name.content.textContent;
    return run;
  });
}

/**
 * The shares of payload, overhead and free space at that offset.
 * @param {Column} column
 * @param {number} offset below the column's heap size
 * @returns {number[]}
 */
export function sharesAt(column, offset) {
  const band = Math.floor((offset / column.heap) * (column.bands.length / 3));
  return [0, 1, 2].map((part) => (column.bands.charCodeAt(3 * band + part) - 'a'.charCodeAt(0)) / 25);
}
