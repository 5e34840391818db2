// One allocator's heap: over time, and at the present step.
import { drawBlocks } from './blocks.js';
import { linkText } from './cells.js';
import { surroundings } from './choice.js';
import { button, counted, element, fill, grouped } from './dom.js';
import { drawToScale } from './scale.js';
import { MARGIN, drawTimeline } from './timeline.js';

/** @import { Choice } from './blocks.js' */
/** @import { Film, Moment } from './film.js' */
/** @import { Axes } from './timeline.js' */

export const ZOOMS = ['Whole heap', 'Blocks', 'Words'];

/**
 * What all panels share. store is as in Moment, and zoom an index of ZOOMS.
 * @typedef {{step: number, store: number | null, zoom: number}} View
 * @typedef {(change: Partial<View>) => void} Move
 */

/** @param {Film} film */
function describeWindow({ run, recording, first, last }) {
  const { focus, fails, watched = 0, obstacle, layout } = recording;
  const sentences = [];
  if (first > 0 || last < recording.last) {
    const goal = `the ${fails ? 'failure' : 'peak'}`;
    const place = last >= focus ? `around ${goal}` : `short of ${goal} at ${grouped(focus)}`;
    sentences.push(`Requests ${grouped(first)} to ${grouped(last)}, ${place}, are shown in detail.`);
  }
  if (obstacle) sentences.push(`Only payloads are shown, since ${obstacle}.`);
  else if (watched < recording.last)
    sentences.push(
      `The recording of stores ${recording.wasCutShort ? 'reached its limit' : 'ended'} at request ${grouped(watched)}.`,
    );
  if (!obstacle && !layout) sentences.push('No layout that we know fits this run, so it shows payloads and gaps.');
  if (run.mapsPages) sentences.push('Pages that are not mapped are drawn as gaps, and counted in the size.');
  if (recording.pass !== 'first')
    sentences.push(`This is the ${recording.pass === 'again' ? 'second run' : 'run with calloc'} of the trace.`);
  return sentences.join(' ');
}

/** @param {Moment | undefined} moment */
function timeOf(moment) {
  if (moment?.store === 0) return 'Before';
  return moment?.store ? `At store ${moment.store} of` : moment?.row.neverReturns ? 'In' : 'After';
}

export class Panel {
  /**
   * @param {Film} film
   * @param {Axes} axes
   * @param {Move} move
   * @param {(step: number) => void} moveNear
   */
  constructor(film, axes, move, moveNear) {
    const { run, recording } = film;
    this.film = film;
    this.axes = axes;
    this.move = move;
    /** @type {Choice} */
    this.choice = undefined;
    /** @type {Moment | undefined} */
    this.moment = undefined;
    this.timeline = element('canvas', '');
    this.timeline.setAttribute('role', 'img');
    this.timeline.setAttribute('aria-label', 'The heap over time');
    this.cursor = element('div', 'cursor');
    this.figures = element('p', 'figures');
    this.scale = element('canvas', 'scale');
    this.blocks = element('div', 'blocks');
    this.story = element('p', 'story');
    this.story.setAttribute('aria-live', 'polite');
    const { valid, util, error } = run.result.traces[recording.row];
    const outcome = valid ? `utilization ${(100 * util).toFixed(1)}%` : error?.message;
    const note = describeWindow(film);
    this.element = element(
      'section',
      'panel',
      element(
        'div',
        'caption',
        element('h2', 'allocator', run.result.allocator, element('span', '', outcome)),
        this.figures,
        note && Object.assign(element('p', 'note', note), { title: note }),
      ),
      element('div', 'timeline', this.timeline, this.cursor),
      this.scale,
      this.blocks,
      this.story,
    );
    this.element.tabIndex = 0;
    /** @param {PointerEvent} event */
    const seek = (event) => {
      const share = (event.offsetX - MARGIN.left) / (this.timeline.clientWidth - MARGIN.left);
      if (event.buttons === 1) moveNear(Math.floor(share * (axes.last + 1)));
    };
    this.timeline.addEventListener('pointerdown', seek);
    this.timeline.addEventListener('pointermove', seek);
  }

  drawTimeline() {
    drawTimeline(this.timeline, this.film, this.axes);
  }

  /** @param {View} view */
  stepFor(view) {
    return this.film.stops.findLast((stop) => stop <= view.step) ?? 0;
  }

  /**
   * It may change the size of every panel, so all do this before any draws.
   * @param {View} view
   */
  seek(view) {
    this.moment = this.film.momentAt(this.stepFor(view), view.store);
    this.element.classList.toggle('whole', !this.moment || view.zoom === 0);
  }

  /** @param {View} view */
  draw(view) {
    const { film, axes, moment } = this;
    const step = this.stepFor(view);
    const { live, heap } = moment ?? film.columnAt(step);
    this.cursor.style.left = `calc(${MARGIN.left}px + (100% - ${MARGIN.left}px) * ${(step + 0.5) / (axes.last + 1)})`;
    fill(this.figures, [
      `${timeOf(moment)} ${step ? `request ${grouped(step)}` : film.run.init}: `,
      element('b', 'live', grouped(live)),
      ' of ',
      element('b', 'heap', grouped(heap)),
      ' bytes are live.',
      moment?.store === null && moment.row.payload && ` It gave ${moment.row.payload[0]}.`,
    ]);
    fill(this.story, this.tellStory());

    /** @param {Choice} choice */
    const choose = (choice) => {
      this.choice = choice;
      this.move({ zoom: Math.max(view.zoom, 1) });
    };
    const chosen = typeof this.choice === 'number' ? this.choice : undefined;
    const offsetAt = drawToScale(this.scale, { film, step, moment, axes, chosen });
    this.scale.onclick = (event) =>
      moment && choose(Math.min(Math.floor(offsetAt(event.offsetX, event.offsetY)), Math.max(heap - 1, 0)));
    if (moment && view.zoom > 0)
      drawBlocks(this.blocks, { film, moment, showsWords: view.zoom === 2, choice: this.choice, choose });
    else fill(this.blocks, []);
  }

  /** What the chosen word is part of. */
  findChosen() {
    const { moment, choice } = this;
    return moment ? surroundings({ recording: this.film.recording, moment, choice }) : { cells: [] };
  }

  /** The calls that led to the last write of what is chosen. */
  chosenStack() {
    return this.moment?.roots.find(([name]) => name === this.choice)?.[2] ?? this.findChosen().cell?.write?.stack;
  }

  /** @param {import('./choice.js').ChoiceMove} choiceMove */
  moveChoice(choiceMove) {
    const { moment, choice } = this;
    if (moment) this.choice = choiceMove({ recording: this.film.recording, moment, choice });
  }

  /** The first one after what is chosen, or else the first of all. */
  openFold() {
    const parts = [...this.blocks.querySelectorAll('.fold, .chosen')];
    const after = parts.slice(parts.findLastIndex((it) => it.matches('.chosen')) + 1);
    /** @type {HTMLElement | undefined} */ ([...after, ...parts].find((it) => it.matches('.fold')))?.click();
  }

  /**
   * @param {number} stack
   * @param {number} step
   * @param {number} [store]
   */
  describeWriter(stack, step, store) {
    const { run } = this.film;
    const { frames, marked } = run.stacks[stack];
    const [file, line, routine] = frames[marked] ?? [];
    const place = routine ? `by ${run.sources[file].name.split('/').pop()}:${line} in ${routine}, ` : '';
    const request = this.film.rowAt(step)?.request;
    const time =
      step < 0 ? 'an earlier run' : step === 0 ? run.init : `request ${grouped(step)}${request ? ` (${request})` : ''}`;
    return [
      `Written last ${place}in ${time}. `,
      store !== undefined && button(() => this.move({ step, store }), undefined, 'Go there'),
    ];
  }

  /** The first store of the recording that is known to be wrong. */
  pointToFault() {
    const index = this.film.faults.findIndex((faults) => faults.size > 0);
    if (index < 0) return undefined;
    const [step, store] = [this.film.first + index, Math.min(...this.film.faults[index].keys())];
    return [
      element('b', 'fault', `Store ${store} of request ${grouped(step)} ${this.film.faults[index].get(store)}. `),
      button(() => this.move({ step, store }), undefined, 'Go there'),
    ];
  }

  /** @returns {import('./dom.js').Child[]} */
  tellStory() {
    const { film, moment } = this;
    if (!moment) {
      const step = Math.min(film.recording.focus, film.last);
      return [
        'This moment is only drawn roughly. ',
        button(() => this.move({ step }), undefined, `Go to request ${grouped(step)} for the blocks`),
      ];
    }
    const root = moment.roots.find(([name]) => name === this.choice);
    if (root)
      return [element('b', '', root[0]), ` leads to ${linkText(root[1])}. `, ...this.describeWriter(root[2], root[3])];
    const { cell, region } = this.findChosen();
    if (!cell) return this.pointToFault() ?? [element('span', 'hint', 'Click a word to see who wrote it last.')];
    const owner = region?.block?.start;
    const { write, start, end, role } = cell;
    const part =
      owner === undefined ? 'outside the blocks' : `${role === 'payload' ? 'payload' : cell.name} of block ${owner}`;
    const raw =
      write?.raw ?? (/^\d{1,15}$/.test(write?.value ?? '') && role !== 'link' ? Number(write?.value) : undefined);
    const opening = [
      element('b', '', `Offset ${start}`),
      `, ${counted(end - start, 'byte')}, ${part}`,
      raw !== undefined && `, holds 0x${raw.toString(16)}`,
      '. ',
    ];
    if (write?.stack !== undefined) return [...opening, ...this.describeWriter(write.stack, write.step, write.store)];
    if (film.recording.obstacle || write?.kind === 'unlisted' || !cell.isRecorded)
      return [...opening, 'The page has no record of who wrote it.'];
    if (write?.kind === 'payload' && write.step < 0 && role !== 'payload')
      return [...opening, 'It holds old payload, or data that the allocator copied.'];
    if (write?.kind === 'payload')
      return [
        ...opening,
        `It ${role === 'payload' ? 'is' : 'was'} the program's, and the allocator has not written it since it handed it out.`,
      ];
    return [...opening, 'It was never written.'];
  }
}
