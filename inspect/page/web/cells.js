// Cuts a moment into regions, which are its blocks and the gaps between them, and those into cells.
import { FLAG, LINK, linkIn } from './data.js';
import { WORD, wordsOf } from './film.js';

/** @import { Layout, Span } from './data.js' */
/** @import { Block, Moment, Write } from './film.js' */

/**
 * @typedef {{start: number, end: number, block?: Block}} Region
 * @typedef {'header' | 'footer' | 'link' | 'payload' | 'padding' | 'free' | 'gap' | 'hidden'} Role
 * @typedef {{start: number, end: number, role: Role, name: string, label: string, link?: number,
 *     payload?: {start: number, end: number}}} Field
 * @typedef {Field & {write?: Write, isRecorded: boolean}} Cell
 */

/** @type {(a: {start: number, end: number}, b: {start: number, end: number}) => boolean} */
export const overlaps = (a, b) => a.start < b.end && b.start < a.end;

/** @type {(span: {start: number, end: number}, offset: number) => boolean} */
export const holds = (span, offset) => span.start <= offset && offset < span.end;

/**
 * A gap has changed if a block has gone from it.
 * @type {(moment: Moment, region: Region) => boolean}
 */
export const isChanged = ({ changed, row }, region) =>
  region.block ? changed.has(region.block.start) : row.gone.some((start) => holds(region, start));

/** @type {(link: number) => string} */
export const linkText = (link) =>
  ({ [LINK.none]: 'none', [LINK.unset]: '?', [LINK.wild]: 'wild' })[link] ?? `${link - 1}`;

/**
 * The size in a broken header says nothing of where the block ends.
 * @param {Block} block
 * @param {Layout | null} layout
 * @returns {Region}
 */
function regionOf(block, layout) {
  const start = Math.max(0, block.start - (layout?.lead ?? 0));
  const isSized = layout && !(block.flags & (FLAG.broken | FLAG.endMark));
  return {
    start,
    end: isSized ? block.start - layout.lead + block.length : wordsOf(block.start, block.request).end,
    block,
  };
}

/**
 * @param {Moment} moment
 * @param {Layout | null} layout
 * @returns {Region[]}
 */
export function regionsOf(moment, layout) {
  /** @type {Region[]} */
  const regions = [];
  let reached = 0;
  for (const region of moment.blocks.map((block) => regionOf(block, layout))) {
    if (region.start > reached) regions.push({ start: reached, end: region.start });
    regions.push(region);
    reached = Math.max(reached, region.end);
  }
  // A store past the end of the heap is shown too.
  const end = moment.writes.reduce(
    (most, write) => (write.step === moment.step ? Math.max(most, write.end) : most),
    moment.heap,
  );
  if (end > reached) regions.push({ start: reached, end });
  return regions;
}

/**
 * What the layout makes of a region. Where two fields meet, the earlier one in the list counts.
 * @param {Region} region
 * @param {Layout | null} layout
 * @returns {Field[]}
 */
export function fieldsOf({ start, end, block }, layout) {
  if (!block) {
    const isBeforeBlocks = layout && end === layout.first - layout.lead;
    return [
      isBeforeBlocks
        ? { start, end, role: 'padding', name: 'overhead', label: '' }
        : { start, end, role: 'gap', name: 'gap', label: '' },
    ];
  }
  /** @type {Field[]} */
  const fields = [];
  /** @type {(role: Role, name: string, offset: number, size: number, label: string, link?: number) => void} */
  const add = (role, name, offset, size, label, link) => {
    fields.push({ role, name, ...wordsOf(block.start + offset, size), label, link });
  };
  /** @type {(flag: number, yes: string, no?: string) => string} */
  const word = (flag, yes, no = '') => (block.flags & flag ? yes : no);
  if (layout) {
    const size = block.length - layout.overhead;
    const header = `${size}${layout.hasFlag ? word(FLAG.used, ' used', ' free') : ''}${word(FLAG.afterUsed, '\nprev used')}${word(FLAG.afterFree, '\nprev free')}`;
    const footer = `${size + block.footerExcess}${layout.footersHaveFlag ? word(FLAG.footerUsed, ' used', ' free') : ''}`;
    add('header', 'header', -layout.header, WORD, word(FLAG.headerUnset, '?', header));
    layout.links.forEach(({ name, offset, width }, i) => {
      if (block.links[i]) add('link', name, offset, width, linkText(block.links[i]), block.links[i]);
    });
    if (block.flags & FLAG.hasFooter)
      add('footer', 'footer', block.length - layout.footer, WORD, word(FLAG.footerUnset, '?', footer));
    add('padding', 'overhead', -layout.lead, layout.lead, '');
  }
  if (block.fate) {
    add(block.fate === 'freed' ? 'free' : 'gap', `id ${block.id}, ${block.fate}`, 0, block.request, '');
  } else if (block.flags & FLAG.live) {
    add('payload', `id ${block.id}`, 0, block.request, '');
    fields[fields.length - 1].payload = { start: block.start, end: block.start + block.request };
  }
  if (layout && !layout.hasFlag && !(block.flags & FLAG.live))
    return [...fields, { start, end, role: 'gap', name: 'not live', label: '' }];
  const name = block.flags & FLAG.live ? 'padding' : word(FLAG.used, 'overhead', 'free');
  return [...fields, { start, end, role: name === 'free' ? 'free' : 'padding', name, label: '' }];
}

/**
 * While a request is under way, the blocks are the old ones, so a new tag or link is known by its store.
 * @param {Cell} cell
 * @param {Write} write
 * @returns {Partial<Cell>}
 */
function asJustStored(cell, { part, value = '?' }) {
  if (part === 'header' || part === 'footer') return { role: part, name: part, label: value, link: undefined };
  const link = linkIn(value);
  if (part) return { role: 'link', name: part, label: link === LINK.unset ? value : linkText(link), link };
  return !cell.label ? {} : { role: 'padding', name: 'overhead', label: '', link: undefined };
}

/**
 * A cell is what one store left, or a stretch of one field that has the same last writer.
 * @param {Region} region
 * @param {Moment} moment
 * @param {Layout | null} layout
 * @param {Span[]} hidden
 * @returns {Cell[]}
 */
export function cellsOf(region, moment, layout, hidden) {
  const fields = fieldsOf(region, layout);
  const writes = moment.writes.filter((write) => overlaps(write, region));
  const unrecorded = hidden.map(([start, end]) => wordsOf(start, end - start)).filter((span) => overlaps(span, region));
  const edges = [region, ...fields, ...writes, ...unrecorded].flatMap((span) => [span.start, span.end]);
  const cuts = [...new Set(edges)].filter((cut) => cut >= region.start && cut <= region.end).sort((a, b) => a - b);
  const places = new Map(cuts.map((cut, i) => [cut, i]));
  /** @type {(Write | undefined)[]} */
  const writers = new Array(cuts.length);
  for (const write of writes) writers.fill(write, places.get(write.start) ?? 0, places.get(write.end));

  /** @type {Cell[]} */
  const cells = [];
  cuts.slice(0, -1).forEach((start, i) => {
    const write = writers[i];
    const isRecorded = Boolean(write) || !unrecorded.some((span) => holds(span, start));
    const field = fields.find((it) => holds(it, start)) ?? fields[fields.length - 1];
    const cell = { ...field, start, end: cuts[i + 1], write, isRecorded };
    if (!isRecorded && !region.block) Object.assign(cell, { role: 'hidden', name: 'not recorded' });
    const last = cells[cells.length - 1];
    const isOneStore = write?.kind === 'store' && write.end - write.start <= 2 * WORD;
    if (last && last.write === write && last.isRecorded === isRecorded && (isOneStore || last.name === cell.name)) {
      Object.assign(last, cell.label && !last.label ? cell : {}, { start: last.start, end: cell.end });
    } else {
      cells.push(cell);
    }
  });
  for (const cell of moment.store ? cells : [])
    if (cell.write?.step === moment.step) Object.assign(cell, asJustStored(cell, cell.write));
  return cells;
}
