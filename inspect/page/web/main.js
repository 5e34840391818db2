// Holds the present step, and ties the keys and the controls to it.
import { drawAdvice } from './advice.js';
import { readBookmark, saveBookmark } from './bookmark.js';
import { alongLink, byBlock, byWord } from './choice.js';
import { readRuns } from './data.js';
import { firstDifference } from './difference.js';
import { button, byId, element, fill, grouped } from './dom.js';
import { Film } from './film.js';
import { Panel, ZOOMS } from './panel.js';
import { drawFailure, drawSummary, drawTraces, recordingsOf } from './results.js';
import { drawSource } from './source.js';

/** @import { Recording } from './data.js' */
/** @import { Move, View } from './panel.js' */

const runs = readRuns();
const isComparison = runs.length > 1;
const slider = /** @type {HTMLInputElement} */ (byId('slider'));

/** @type {View} */
const view = { step: 0, store: null, zoom: isComparison || runs[0].explanation ? 0 : 1 };
/** @type {Panel[]} */
let panels = [];
/** @type {number[]} the steps that the slider can stand on */
let stops = [];
let chosenRow = 0;
let showsAdvice = Boolean(runs[0].explanation);

// A page that was written again with another outcome opens as a new one does.
const outcome = runs.map((run) => run.result.traces.filter((trace) => !trace.valid).length).join('-');

/** @param {import('./source.js').Place} [asked] */
function drawSide(asked) {
  /** @type {(name: string, isAdvice: boolean) => HTMLElement} */
  const tab = (name, isAdvice) =>
    button(
      () => {
        showsAdvice = isAdvice;
        drawSide();
      },
      showsAdvice === isAdvice,
      name,
    );
  fill(byId('tabs'), runs[0].explanation ? [tab('Advice', true), tab('Stores and source', false)] : []);
  byId('advice').hidden = !showsAdvice;
  byId('code').hidden = showsAdvice;
  drawSource(panels[0], runs[0].result.traces[chosenRow].error?.suspects ?? [], move, asked);
}

function draw() {
  const { film } = panels.find((panel) => panel.film.rowAt(view.step)) ?? panels[0];
  const row = film.rowAt(view.step);
  const request = row?.request;
  fill(byId('now'), [
    view.step === 0 ? film.run.init : `Request ${grouped(view.step)} of ${grouped(film.recording.requests)}`,
    request && element('code', '', request),
    element(
      'small',
      '',
      Boolean(row?.line) && `line ${row?.line} `,
      !isComparison && row?.neverReturns && 'does not return',
    ),
  ]);
  slider.value = `${view.step}`;
  fill(
    byId('zooms'),
    ZOOMS.map((name, zoom) => button(() => move({ zoom }), zoom === view.zoom, name)),
  );
  panels.forEach((panel) => panel.seek(view));
  panels.forEach((panel) => panel.draw(view));
  if (!isComparison) drawSide();
  const trace = runs[0].result.traces[chosenRow].name;
  saveBookmark({ trace, outcome, origin: panels[0].film.recording.origin, ...view, word: panels[0].choice });
}

/** @type {Move} */
function move(change) {
  if (panels.length === 0) return;
  if ('step' in change) change = { store: null, ...change };
  if ('store' in change) panels.forEach((panel) => (panel.choice = undefined));
  const isZoomed = change.zoom !== undefined && change.zoom !== view.zoom;
  Object.assign(view, change);
  showsAdvice &&= view.store === null && panels[0].choice === undefined;
  draw();
  if (isComparison && isZoomed) panels.forEach((panel) => panel.drawTimeline());
}

/** @param {number} step */
function moveNear(step) {
  move({ step: stops.reduce((best, stop) => (Math.abs(stop - step) < Math.abs(best - step) ? stop : best)) });
}

function redraw() {
  panels.forEach((panel) => panel.drawTimeline());
  move({});
}

function goToFocus() {
  const { recording, last } = panels[0].film;
  const films = panels.map((panel) => panel.film);
  move({ step: (isComparison ? firstDifference(films, stops) : undefined) ?? Math.min(recording.focus, last) });
}

/** @param {Film[]} films */
function show(films) {
  const axes = {
    last: Math.max(...films.map((film) => film.stops[film.stops.length - 1])),
    top: Math.max(...films.map((film) => film.top)),
    shortestRow: isComparison ? 8192 : 256,
  };
  const whole = films.filter((film) => film.stops.includes(axes.last));
  stops = whole[0].stops.filter((stop) => whole.every((film) => film.stops.includes(stop)));
  slider.max = `${axes.last}`;
  slider.style.setProperty('--steps', `${axes.last + 1}`);
  panels = films.map((film) => new Panel(film, axes, move, moveNear));
  fill(
    byId('panels'),
    panels.map((panel) => panel.element),
  );
  goToFocus();
  panels.forEach((panel) => panel.drawTimeline());
}

/** @param {Recording} recording */
function showRecording(recording) {
  drawFailure(runs[0], chosenRow, recording, showRecording);
  show([new Film(runs[0], recording)]);
}

/** @param {number} row */
function showTrace(row) {
  chosenRow = row;
  drawTraces(runs[0], row, showTrace);
  if (row >= runs[0].result.traces.length) return;
  drawAdvice(runs[0], row, (place) => {
    showsAdvice = false;
    drawSide(place);
  });
  showRecording(recordingsOf(runs[0], row)[0]);
}

/** @param {Record<string, string | undefined>} place */
function goBackTo({ trace, origin, step, store, zoom, word }) {
  const row = runs[0].result.traces.findIndex(({ name }) => name === trace);
  if (row < 0) return;
  if (!isComparison) {
    showTrace(row);
    const recording = recordingsOf(runs[0], row).find((it) => it.origin === origin);
    if (recording) showRecording(recording);
  }
  moveNear(Number(step) || 0);
  if (Number(store) <= (panels[0].moment?.row.stores?.length ?? -1)) move({ store: Math.max(Number(store) | 0, 0) });
  panels[0].choice = word && /^\d+$/.test(word) ? Number(word) : word;
  move(ZOOMS[Number(zoom)] ? { zoom: Number(zoom) } : {});
}

/** @param {1 | -1} direction */
function stepRequest(direction) {
  const step = direction > 0 ? stops.find((stop) => stop > view.step) : stops.findLast((stop) => stop < view.step);
  if (step !== undefined) move({ step });
}

/**
 * The stores are in a ring: before the request, each store, and after it.
 * @param {1 | -1} direction
 */
function stepStore(direction) {
  const count = panels[0].moment?.row.stores?.length ?? 0;
  const store = view.store === null ? (direction > 0 ? Math.min(1, count) : count) : view.store + direction;
  move({ store: store < 0 || store > count ? null : store });
}

const focusedPanel = () => panels.find((panel) => panel.element.contains(document.activeElement)) ?? panels[0];

/** @type {(choiceMove: import('./choice.js').ChoiceMove, leastZoom: number) => void} */
function moveChoice(choiceMove, leastZoom) {
  focusedPanel().moveChoice(choiceMove);
  move({ zoom: Math.max(view.zoom, leastZoom) });
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {Element} */ (event.target);
  if (panels.length === 0 || event.ctrlKey || event.metaKey || event.altKey || target.closest('dialog, select')) return;
  /** @type {(direction: 1 | -1) => void} */
  const sideways = (direction) => (event.shiftKey ? moveChoice(byWord(direction), 2) : stepRequest(direction));
  /** @type {(direction: 1 | -1) => (() => void) | false} */
  const upright = (direction) =>
    event.shiftKey ? () => moveChoice(byBlock(direction), 1) : !isComparison && (() => stepStore(direction));
  const zoomIn = () => move({ zoom: Math.min(view.zoom + 1, ZOOMS.length - 1) });
  /** @type {Record<string, (() => void) | false>} */
  const actions = {
    ArrowLeft: () => sideways(-1),
    ArrowRight: () => sideways(1),
    ArrowUp: upright(-1),
    ArrowDown: upright(1),
    Home: () => move({ step: 0 }),
    End: () => move({ step: stops[stops.length - 1] }),
    '+': zoomIn,
    '=': zoomIn,
    '-': () => move({ zoom: Math.max(view.zoom - 1, 0) }),
    p: goToFocus,
    f: () => moveChoice(alongLink, 1),
    o: () => focusedPanel().openFold(),
  };
  const action = actions[event.key] ?? actions[event.key.toLowerCase()];
  const scrollsSource =
    target.closest('#source, #advice') && ['ArrowUp', 'ArrowDown', 'Home', 'End'].includes(event.key);
  if (!action || scrollsSource) return;
  event.preventDefault();
  action();
}

const darkness = matchMedia('(prefers-color-scheme: dark)');

/** @param {boolean} isDark */
function setTheme(isDark) {
  document.documentElement.classList.toggle('dark', isDark);
  redraw();
}

setTheme(darkness.matches);
darkness.addEventListener('change', () => setTheme(darkness.matches));
byId('theme').addEventListener('click', () => setTheme(!document.documentElement.classList.contains('dark')));
byId('show-keys').addEventListener('click', () => /** @type {HTMLDialogElement} */ (byId('keys')).showModal());
byId('previous').addEventListener('click', () => stepRequest(-1));
byId('next').addEventListener('click', () => stepRequest(1));
slider.addEventListener('input', () => moveNear(slider.valueAsNumber));
addEventListener('keydown', onKey);
addEventListener('resize', redraw);

const bookmark = readBookmark();
if (isComparison) {
  document.body.classList.add('comparison');
  byId('title').textContent = document.title = `${runs[0].result.traces[0].name}, side by side`;
  byId('panels').style.setProperty('--columns', `${Math.ceil(runs.length / 4)}`);
  show(runs.map((run) => new Film(run, /** @type {Recording} */ (recordingsOf(run, 0).pop()))));
} else {
  drawSummary(runs[0]);
  const failed = runs[0].result.traces.findIndex((trace) => !trace.valid);
  showTrace(failed >= 0 ? failed : (runs[0].explanation?.costliest ?? 0));
}
if (bookmark.outcome === outcome) goBackTo(bookmark);
document.body.classList.toggle('empty', panels.length === 0);
