// What the text report says too: the score, the traces and the failure.
import { button, byId, element, fill, grouped } from './dom.js';

/** @import { Recording, Run } from './data.js' */

/**
 * The shrunk trace first, if there is one. It may come from another trace with the same cause.
 * @param {Run} run
 * @param {number} row
 */
export function recordingsOf({ recordings, result: { traces } }, row) {
  return [
    ...recordings.filter((it) => it.origin !== 'whole' && traces[it.row].error?.shrunk === traces[row].error?.shrunk),
    ...recordings.filter((it) => it.origin === 'whole' && it.row === row),
  ];
}

/** @param {Run} run */
export function drawSummary({ result, verdict }) {
  document.title = `${result.allocator} · malloclab`;
  byId('title').textContent = result.allocator;
  fill(
    byId('verdict'),
    verdict
      .trim()
      .split('\n')
      .reverse()
      .map((line) => element('span', '', line)),
  );
}

/**
 * @param {Run} run
 * @param {number} chosen
 * @param {(row: number) => void} choose
 */
export function drawTraces({ result }, chosen, choose) {
  /** @type {(first: HTMLElement | string, ...figures: string[]) => HTMLElement} */
  const tableRow = (first, ...figures) =>
    element('tr', '', element('th', '', first), ...figures.map((text) => element('td', '', text)));
  const ran = result.traces.map(({ name, valid, util, ops, secs }, row) => {
    const made = tableRow(
      button(() => choose(row), row === chosen, name),
      valid ? `${(100 * util).toFixed(0)}%` : 'fails',
      valid && secs > 0 ? grouped(Math.round(ops / secs / 1000)) : '–',
    );
    made.classList.toggle('fails', !valid);
    return made;
  });
  const unrun = [...result.skipped, ...result.unreadable].flatMap(({ name, message }) => [
    tableRow(name, 'not run', ''),
    element('tr', '', Object.assign(element('td', 'why', message), { colSpan: 3 })),
  ]);
  fill(byId('traces'), [...ran, ...unrun]);
}

/**
 * @param {Run} run
 * @param {number} row
 * @param {Recording} shown
 * @param {(recording: Recording) => void} choose
 */
export function drawFailure(run, row, shown, choose) {
  const { name, error } = run.result.traces[row];
  byId('failure').hidden = !error;
  if (!error) return;
  const choices = recordingsOf(run, row);
  const leader = choices[0].row;
  const showReport = () => {
    byId('report-text').textContent = [...new Set([row, leader])].map((each) => run.reports[each].trim()).join('\n\n');
    /** @type {HTMLDialogElement} */ (byId('report')).showModal();
  };
  const names = { whole: 'Whole trace', shrunk: 'Shrunk trace', probe: 'A test of our own that fails too' };
  fill(byId('failure'), [
    element(
      'div',
      'bar',
      element('h2', '', `${name}, line ${error.line}: ${error.message}`),
      ...(choices.length > 1 ? choices : []).map((it) => button(() => choose(it), it === shown, names[it.origin])),
      button(showReport, undefined, 'Report'),
    ),
    error.wrong &&
      element(
        'p',
        '',
        leader !== row && `Likely the same cause as in ${run.result.traces[leader].name}. There, `,
        element('span', 'wrong', error.wrong),
      ),
  ]);
}
