// Where the keys take the user's choice of a word.
import { cellsOf, holds, regionsOf } from './cells.js';

/** @import { Choice } from './blocks.js' */
/** @import { Cell, Region } from './cells.js' */
/** @import { Recording } from './data.js' */
/** @import { Moment } from './film.js' */

/**
 * @typedef {{recording: Recording, moment: Moment, choice: Choice}} Stand
 * @typedef {(stand: Stand) => Choice} ChoiceMove
 */

/** @type {(stand: Stand) => {region?: Region, cells: Cell[], cell?: Cell}} */
export function surroundings({ recording, moment, choice }) {
  if (typeof choice !== 'number') return { cells: [] };
  const region = regionsOf(moment, recording.layout).find((it) => holds(it, choice));
  const cells = region ? cellsOf(region, moment, recording.layout, recording.window.hidden) : [];
  return { region, cells, cell: cells.find((it) => holds(it, choice)) };
}

/**
 * The present store, or else a wrong word, or else the block that the request gave or freed.
 * @type {(stand: Stand) => number}
 */
function markedWord({ recording, moment }) {
  const { step, store, faults, subject } = moment;
  const fresh = moment.writes.filter((write) => write.step === step);
  const marked = fresh.find((it) => (store ? it.store === store : faults.has(it.store ?? 0)))?.start;
  const wrong = step === recording.focus ? recording.wrongWord : undefined;
  const block = regionsOf(moment, recording.layout).find((it) => holds(it, subject ?? -1))?.block;
  return marked ?? wrong ?? (block ? block.start - (recording.layout?.header ?? 0) : (subject ?? fresh[0]?.start ?? 0));
}

/** @type {(direction: 1 | -1) => ChoiceMove} */
export const byWord = (direction) => (stand) => {
  const { cell } = surroundings(stand);
  if (!cell) return markedWord(stand);
  const choice = direction > 0 ? cell.end : cell.start - 1;
  return surroundings({ ...stand, choice }).cell?.start ?? cell.start;
};

/** @type {(direction: 1 | -1) => ChoiceMove} */
export const byBlock = (direction) => (stand) => {
  const { region } = surroundings(stand);
  if (!region) return markedWord(stand);
  const starts = regionsOf(stand.moment, stand.recording.layout).flatMap((it) => (it.block ? [it.start] : []));
  const next = direction > 0 ? starts.find((it) => it > region.start) : starts.findLast((it) => it < region.start);
  return next ?? stand.choice;
};

/**
 * It lands on the same link of the next block, so that one key goes along a list.
 * @type {ChoiceMove}
 */
export function alongLink(stand) {
  const { roots } = stand.moment;
  const { cell, cells } = surroundings(stand);
  const links = cells.filter((it) => it.role === 'link');
  const from = cell?.role === 'link' ? cell : (links.find((it) => it.name === 'next') ?? links[0]);
  const link = from?.link ?? roots.find(([name]) => name === stand.choice)?.[1];
  if (link === undefined) return roots.find(([, target]) => target > 0)?.[0] ?? stand.choice;
  const there = surroundings({ ...stand, choice: link - 1 });
  const same = there.cells.find((it) => it.role === 'link' && it.name === (from?.name ?? 'next'));
  return (same ?? there.cell)?.start ?? stand.choice;
}
