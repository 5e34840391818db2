// One moment as boxes in address order, not to scale: block by block, or word by word.
import { drawArrows } from './arrows.js';
import { cellsOf, holds, isChanged, linkText, overlaps, regionsOf } from './cells.js';
import { FLAG, LINK, hasHidden } from './data.js';
import { button, counted, element, fill, reveal, sizeText } from './dom.js';
import { WORD } from './film.js';

/** @import { Arrow } from './arrows.js' */
/** @import { Cell, Region } from './cells.js' */
/** @import { Film, Moment } from './film.js' */

/**
 * The user has chosen the word at an offset, or the root of that name.
 * @typedef {number | string | undefined} Choice
 * @typedef {{film: Film, moment: Moment, showsWords: boolean, choice: Choice, choose: (choice: Choice) => void}} BlockScene
 * @typedef {{start: number, end: number, element: HTMLElement, link?: number, name?: string}} Drawn
 */

const MOST = { regions: 48, cells: 24 };

/**
 * Keeps the items near those that matter, and puts each run of the others into a list of its own.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => boolean} matters
 * @param {number} most
 * @returns {(Item | Item[])[]}
 */
function fold(items, matters, most) {
  if (items.length <= most) return items;
  const places = items.flatMap((item, i) => (matters(item) ? [i] : []));
  const radius = places.length ? Math.max(1, Math.floor(most / 2 / places.length)) : 0;
  const isKept = items.map((_, i) => i < (places.length ? 1 : most / 2) || i === items.length - 1);
  places.forEach((place) => isKept.fill(true, Math.max(place - radius, 0), place + radius + 1));
  /** @type {(Item | Item[])[]} */
  const parts = [];
  items.forEach((item, i) => {
    const last = parts[parts.length - 1];
    if (isKept[i]) parts.push(item);
    else if (Array.isArray(last)) last.push(item);
    else parts.push([item]);
  });
  return parts.map((part) => (Array.isArray(part) && part.length === 1 ? part[0] : part));
}

/** @type {(scene: BlockScene, span: {start: number, end: number}) => boolean} */
const isChosen = ({ choice }, span) => typeof choice === 'number' && holds(span, choice);

/** @type {(scene: BlockScene, cell: Cell) => boolean} */
const isFresh = ({ moment }, cell) => cell.write?.kind === 'store' && cell.write.step === moment.step;

/** @type {(scene: BlockScene, cell: Cell) => boolean} */
const isCurrent = (scene, cell) => isFresh(scene, cell) && cell.write?.store === scene.moment.store;

/** @type {(scene: BlockScene, cell: Cell) => boolean} */
const isFaulty = ({ moment, film: { recording } }, cell) =>
  (moment.step === recording.focus && moment.store === null && holds(cell, recording.wrongWord ?? -1)) ||
  (cell.write?.step === moment.step && moment.faults.has(cell.write.store ?? 0));

/**
 * Block by block, a field is one cell, but for a word in it that the user is looking at.
 * @param {Cell[]} cells
 * @param {BlockScene} scene
 * @param {boolean} isInBlock
 */
function joinFields(cells, scene, isInBlock) {
  /** @type {Cell[]} */
  const joined = [];
  /** @param {Cell} cell */
  const standsAlone = (cell) =>
    cell.write?.kind === 'store' &&
    (isCurrent(scene, cell) ||
      isChosen(scene, cell) ||
      isFaulty(scene, cell) ||
      (isFresh(scene, cell) && (!isInBlock || cell.role === 'payload')));
  let isOpen = false;
  for (const cell of cells) {
    const last = joined[joined.length - 1];
    const isWord = standsAlone(cell) || ['header', 'footer', 'link'].includes(cell.role);
    if (isOpen && !isWord && last.name === cell.name) last.end = cell.end;
    else joined.push(isWord ? cell : { ...cell, write: undefined });
    isOpen = !isWord;
  }
  return joined;
}

/**
 * A store may have cut a payload into pieces.
 * @param {Cell} cell
 */
function lengthText({ start, end, payload }) {
  if (!payload) return sizeText(end - start);
  const [piece, whole] = [Math.min(end, payload.end) - Math.max(start, payload.start), payload.end - payload.start];
  return piece < whole ? `${piece} of ${whole} B` : `${whole} B`;
}

/**
 * @param {Cell} cell
 * @param {BlockScene} scene
 */
function cellElement(cell, scene) {
  const { write, role, start, end } = cell;
  const isTag = ['header', 'footer', 'link'].includes(role);
  const stored = write?.kind === 'store' && !isTag ? write.value : undefined;
  const isOld = scene.showsWords && write?.kind === 'payload' && role !== 'payload';
  const text = stored ?? (cell.label || lengthText(cell));
  const name = isOld ? 'old payload' : stored !== undefined ? 'stored' : cell.name;
  const isTerse = !scene.showsWords && (role === 'header' || role === 'footer');
  const [first, ...rest] = (isTerse ? text.replace(' ', '\n') : text).split('\n');
  const isSliver = !scene.showsWords && role === 'padding' && end - start < 16 && stored === undefined;
  const made = element(
    'span',
    `cell ${role}`,
    ...(isSliver
      ? []
      : [
          scene.showsWords && element('small', 'offset', `${start}`),
          !isTerse && element('small', '', name),
          element('b', '', first),
          ...rest.map((line) => element('small', '', line)),
        ]),
  );
  made.title = `${name}, ${counted(end - start, 'byte')} at offset ${start}`;
  made.classList.toggle('stored', stored !== undefined);
  made.classList.toggle('fresh', isFresh(scene, cell));
  made.classList.toggle('current', isCurrent(scene, cell));
  made.classList.toggle('faulty', isFaulty(scene, cell) && end - start <= 2 * WORD);
  made.classList.toggle('chosen', isChosen(scene, cell));
  if (!isTag && stored === undefined) made.style.minWidth = `${Math.min(10 * Math.log2(end - start) - 35, 110)}px`;
  made.dataset.offset = `${start}`;
  made.addEventListener('click', () => scene.choose(start));
  return made;
}

/**
 * @param {{start: number, end: number}[]} spans
 * @param {string} text
 * @param {BlockScene} scene
 * @returns {Drawn}
 */
function foldElement(spans, text, scene) {
  const made = element('span', 'fold', `… ${text} …`);
  made.addEventListener('click', () => scene.choose(spans[Math.floor(spans.length / 2)].start));
  return { start: spans[0].start, end: spans[spans.length - 1].end, element: made };
}

/** @type {(scene: BlockScene, region: Region) => boolean} */
const isWrong = ({ moment, film: { recording } }, { block }) =>
  moment.step === recording.focus &&
  moment.store === null &&
  block !== undefined &&
  block.start === recording.wrongBlock;

/** @type {(scene: BlockScene, region: Region) => boolean} */
const isSubject = ({ moment }, region) => holds(region, moment.subject ?? -1);

/** @type {(scene: BlockScene, region: Region) => string} */
function titleOf(scene, region) {
  const { start, end, block } = region;
  if (!block) return end > scene.moment.heap ? `${start}, and past the heap's end` : '';
  if (isWrong(scene, region)) return `${block.start} is wrong`;
  const { store, row } = scene.moment;
  if (store === null && isSubject(scene, region)) return `${block.start}, ${row.payload ? 'returned' : 'freed'}`;
  const ending = block.start < scene.moment.heap && store ? ', the old end' : ' end';
  return `${block.start}${block.flags & FLAG.endMark ? ending : block.flags & FLAG.broken ? ' has a bad header' : ''}`;
}

/**
 * @param {Region} region
 * @param {BlockScene} scene
 * @param {Drawn[]} drawn gets the cells
 */
function regionElement(region, scene, drawn) {
  const { moment } = scene;
  const { recording } = scene.film;
  const all = cellsOf(region, moment, recording.layout, recording.window.hidden);
  const cells = scene.showsWords ? all : joinFields(all, scene, Boolean(region.block));
  const row = element('div', 'cells');
  /** @param {Cell} cell */
  const matters = (cell) =>
    isChosen(scene, cell) ||
    isFaulty(scene, cell) ||
    cell.role === 'link' ||
    (moment.store ? isCurrent : isFresh)(scene, cell);
  for (const part of fold(cells, matters, MOST.cells)) {
    drawn.push(
      Array.isArray(part)
        ? foldElement(part, `${part.length} more`, scene)
        : { ...part, element: cellElement(part, scene) },
    );
    row.append(drawn[drawn.length - 1].element);
  }
  const made = element(
    'div',
    region.block ? 'block' : 'block between',
    element('div', 'name', titleOf(scene, region)),
    row,
  );
  if (region.block) made.dataset.start = `${region.block.start}`;
  made.classList.toggle('changed', isChanged(moment, region));
  made.classList.toggle('subject', isSubject(scene, region));
  made.classList.toggle('wrong', isWrong(scene, region));
  return made;
}

/**
 * A link back is drawn only for the word that is looked at, since it mirrors a link forward.
 * @param {Drawn[]} sources
 * @param {Map<number, Element>} targets by the start of a block
 * @returns {Arrow[]}
 */
function arrowsFrom(sources, targets) {
  return sources.flatMap(({ element: from, link, name }) => {
    const to = link && targets.get(link - 1);
    const isActive = from.matches('.fresh, .chosen');
    if (!to || (name === 'prev' && !from.matches('.current, .chosen'))) return [];
    return [{ from, to, classes: `${isActive ? 'active' : ''} ${name === 'prev' ? 'back' : ''}` }];
  });
}

/**
 * @param {HTMLElement} pane
 * @param {BlockScene} scene
 */
export function drawBlocks(pane, scene) {
  const { moment } = scene;
  const { recording } = scene.film;
  /** @type {Drawn[]} */
  const drawn = moment.roots
    .filter(([, link, , step]) => link !== LINK.none || step === moment.step || moment.roots.length < 4)
    .map(([name, link, , step]) => {
      const made = button(
        () => scene.choose(name),
        undefined,
        element('small', '', name),
        element('b', '', linkText(link)),
      );
      made.className = `cell root ${step === moment.step ? 'fresh' : ''} ${scene.choice === name ? 'chosen' : ''}`;
      return { start: 0, end: 0, element: made, link };
    });
  const sheet = element('div', 'sheet', ...drawn.map((root) => root.element));
  const stores = scene.film.writes.filter((write) => write.step === moment.step && write.kind === 'store');
  const chosenLink = moment.roots.find(([name]) => name === scene.choice)?.[1] ?? 0;
  /** @param {Region} region */
  const matters = (region) =>
    isChosen(scene, region) ||
    stores.some((write) => overlaps(write, region)) ||
    isChanged(moment, region) ||
    isWrong(scene, region) ||
    isSubject(scene, region) ||
    region.block?.start === chosenLink - 1;
  /** @type {Map<number, Element>} */
  const targets = new Map();
  for (const part of fold(regionsOf(moment, recording.layout), matters, MOST.regions)) {
    if (Array.isArray(part)) {
      const span = { start: part[0].start, end: part[part.length - 1].end };
      const bytes = sizeText(span.end - span.start);
      const blocks = part.flatMap((region) => region.block ?? []);
      const made = foldElement(
        part,
        hasHidden(recording.window, span) ? bytes : `${counted(blocks.length, 'block')}, ${bytes}`,
        scene,
      ).element;
      blocks.forEach((block) => targets.set(block.start, made));
      sheet.append(made);
    } else {
      const made = sheet.appendChild(regionElement(part, scene, drawn));
      if (part.block) targets.set(part.block.start, made.querySelector('.header') ?? made.children[1]);
    }
  }
  if (sheet.childElementCount === 0) sheet.append(element('p', '', 'The heap is empty.'));
  const scrolled = pane.scrollTop;
  fill(pane, [sheet]);
  pane.scrollTop = scrolled;
  drawArrows(sheet, arrowsFrom(drawn, targets));
  reveal(
    pane,
    ['.chosen', '.current', '.faulty', '.wrong', '.subject', '.changed', '.fresh']
      .map((kind) => sheet.querySelector(kind))
      .find(Boolean),
  );
}
