// The stores of the present request, and the source with their lines and the suspects marked.
import { button, byId, counted, element, fill, reveal } from './dom.js';

/** @import { Run, Suspect } from './data.js' */
/** @import { Move, Panel } from './panel.js' */

/** @typedef {{file: number, line: number}} Place */

/** @type {{run?: Run, file?: number}} */
let shownFile = {};

/** @type {(run: Run, file: number) => string} */
const fileName = (run, file) => run.sources[file].name.split('/').pop() ?? '';

/** @type {(run: Run, suspect: Suspect) => Place} */
const placeOfSuspect = (run, { file, line }) => ({
  file: run.sources.findIndex((source) => source.name === file),
  line,
});

/**
 * @param {Run} run
 * @param {number | undefined} stack
 * @returns {Place | undefined}
 */
function placeOfStack(run, stack) {
  const frame = stack === undefined ? undefined : run.stacks[stack].frames[run.stacks[stack].marked];
  return frame && { file: frame[0], line: frame[1] };
}

/**
 * @param {Panel} panel
 * @param {Move} move
 */
function drawStores({ film: { run }, moment }, move) {
  const stores = moment?.row.stores;
  const unlisted = moment?.row.unlisted?.[0] ?? 0;
  byId('stores-heading').textContent = stores
    ? `${counted(stores.length + unlisted, 'store')} in this request`
    : 'No stores are recorded here';
  /** @type {(store: number | null, ...children: import('./dom.js').Child[]) => HTMLElement} */
  const entry = (store, ...children) => button(() => move({ store }), moment?.store === store, ...children);
  fill(
    byId('stores'),
    !stores
      ? []
      : [
          entry(0, element('small', ''), 'before the request'),
          ...stores.map(([, , stack, target, value], i) => {
            const place = placeOfStack(run, stack);
            const fault = moment?.faults.get(i + 1);
            return entry(
              i + 1,
              element('small', '', `${i + 1}`),
              element('code', '', `${target} = ${value}`),
              fault && Object.assign(element('b', 'fault', 'wrong'), { title: `It ${fault}.` }),
              place && element('small', '', `${fileName(run, place.file)}:${place.line}`),
            );
          }),
          unlisted > 0 && element('p', '', `and ${unlisted} more, which are not listed`),
          entry(null, element('small', ''), moment?.row.neverReturns ? 'where it stopped' : 'after the request'),
        ],
  );
  // The arrow keys go through them, so Tab need not.
  for (const each of byId('stores').querySelectorAll('button')) each.tabIndex = each.ariaPressed === 'true' ? 0 : -1;
  reveal(byId('stores'), byId('stores').querySelector(moment?.store === null ? '.fault' : '[aria-pressed=true]'));
}

/**
 * @param {Run} run
 * @param {number} file
 * @returns {HTMLElement[]} its lines, without marks
 */
function showFile(run, file) {
  const pane = byId('source');
  if (shownFile.run !== run || shownFile.file !== file) {
    const lines = run.sources[file]?.text.split(/\r\n|\r|\n/) ?? [];
    fill(pane, [
      element(
        'div',
        '',
        ...lines.map((text, i) => element('div', '', element('i', ''), element('small', '', `${i + 1}`), text)),
      ),
    ]);
    fill(
      byId('files'),
      run.sources.map((source) => element('option', '', source.name)),
    );
    shownFile = { run, file };
  }
  Object.assign(byId('files'), { selectedIndex: file, hidden: run.sources.length === 0 });
  for (const line of pane.querySelectorAll('div[class]')) {
    line.removeAttribute('class');
    line.querySelector('i')?.replaceChildren();
  }
  return /** @type {HTMLElement[]} */ ([...pane.children[0].children]);
}

/**
 * @param {Panel} panel
 * @param {Suspect[]} suspects
 * @param {Move} move
 * @param {Place} [asked] for by the user; otherwise it follows the heap
 */
export function drawSource(panel, suspects, move, asked) {
  const {
    film: { run, recording },
    moment,
  } = panel;
  /** @param {Place} place */
  const show = (place) => drawSource(panel, suspects, move, place);
  const stacks = moment?.row.stores?.map(([, , stack]) => stack) ?? [];
  const stack = panel.chosenStack() ?? (moment?.store ? stacks[moment.store - 1] : undefined);
  const current = placeOfStack(run, stack);
  const suspect = suspects.length && moment?.step === recording.focus ? placeOfSuspect(run, suspects[0]) : undefined;
  const place = asked ?? current ?? suspect ?? placeOfStack(run, stacks[0]) ?? { file: shownFile.file ?? 0, line: 0 };
  const lines = showFile(run, place.file);
  byId('files').onchange = () =>
    show({ file: /** @type {HTMLSelectElement} */ (byId('files')).selectedIndex, line: 1 });

  /** @type {(where: Place | undefined, kind: string, sign?: string) => void} */
  const mark = (where, kind, sign) => {
    const line = where?.file === place.file ? lines[where.line - 1] : undefined;
    line?.classList.add(kind);
    if (sign) line?.querySelector('i')?.replaceChildren(sign);
  };
  const frames = stack === undefined ? [] : run.stacks[stack].frames;
  stacks.forEach((each) => mark(placeOfStack(run, each), 'stores', '•'));
  frames.forEach(([file, line]) => mark({ file, line }, 'calls'));
  mark(current, 'current', '▶');
  suspects.forEach((each, i) => mark(placeOfSuspect(run, each), 'suspect', `#${i + 1}`));

  fill(
    byId('suspects'),
    suspects.map((each) =>
      element(
        'li',
        '',
        button(() => show(placeOfSuspect(run, each)), undefined, `${each.file.split('/').pop()}:${each.line}`),
        ` in ${each.function}: ${each.why}`,
      ),
    ),
  );
  fill(
    byId('stack'),
    frames
      .toReversed()
      .flatMap(([file, line, routine], i) => [
        i > 0 && ' › ',
        button(() => show({ file, line }), file === place.file && line === place.line, `${routine}:${line}`),
      ]),
  );
  drawStores(panel, move);
  reveal(byId('source'), lines[place.line - 1]);
}
