// What --explain found: where the chosen trace's heap goes, and what to change.
import { button, byId, element, fill, sizeText } from './dom.js';

/** @import { Run, Tip } from './data.js' */
/** @import { Place } from './source.js' */

// In the order of page.c, each with the class of its fill.
const WASTES = [
  ['payload', 'payload'],
  ['alignment padding', 'overhead'],
  ['tags and small gaps', 'overhead'],
  ['holes', 'free'],
  ['unused end', 'gap'],
];

/** @param {number[]} bytes */
function wasteTable(bytes) {
  const heap = bytes.reduce((a, b) => a + b);
  const rows = WASTES.flatMap(([name, kind], i) => {
    const percent = `${((100 * bytes[i]) / heap).toFixed(1)}%`;
    const bar = element('i', kind);
    bar.style.width = percent;
    const figures = [bar, percent, sizeText(bytes[i])].map((it) => element('td', '', it));
    return percent !== '0.0%' ? [element('tr', '', element('th', '', name), ...figures)] : [];
  });
  return element('table', 'waste', ...rows);
}

/**
 * @param {Run} run
 * @param {Tip} tip
 * @param {(place: Place) => void} show
 */
function tipElement(run, tip, show) {
  const [, path, line] = tip.where?.match(/^(.*):(\d+)$/s) ?? [];
  const file = run.sources.findIndex((source) => source.name === path);
  const where = `${path?.split('/').pop()}:${line} in ${tip.function}`;
  return element(
    'section',
    'tip',
    element('h3', '', `${tip.rank}. ${tip.change}: ${tip.gain}`, element('small', '', tip.effort)),
    element('p', '', tip.remedy),
    element('p', 'why', tip.traces.length > 0 && `On ${tip.traces.join(', ')}: `, tip.evidence),
    file >= 0 && button(() => show({ file, line: Number(line) }), undefined, where),
  );
}

/**
 * @param {Run} run
 * @param {number} row
 * @param {(place: Place) => void} show
 */
export function drawAdvice(run, row, show) {
  const { explanation, result } = run;
  if (!explanation) return;
  const tips = [...(result.advice ?? []), ...(result.unestimated ?? [])].sort((a, b) => a.rank - b.rank);
  // The report wraps its paragraphs for a terminal, and indents what follows.
  const paragraphs = explanation.prospects
    .replace(/\n {4,}/g, ' ')
    .trim()
    .split('\n');
  const rank = row === explanation.costliest ? ', which loses most' : '';
  fill(byId('advice'), [
    element('h2', '', `The heap at the peak of ${result.traces[row].name}${rank}`),
    wasteTable(explanation.wastes[row]),
    element('h2', '', paragraphs[0]),
    ...paragraphs.slice(1).map((text) => element('p', 'why', text)),
    ...tips.map((tip) => tipElement(run, tip, show)),
  ]);
}
