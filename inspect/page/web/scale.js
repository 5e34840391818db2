// One moment to scale. The addresses run from left to right, and then on in the next row.
import { FLAG, hasHidden, sharesAt } from './data.js';
import { fieldsOf, holds, isChanged, regionsOf } from './cells.js';
import { sizeText } from './dom.js';
import { colour, paintShares, prepare } from './paint.js';
import { MARGIN } from './timeline.js';

/** @import { Film, Moment } from './film.js' */

const ROW_GAP = 6;
const PARTS = { payload: 0, header: 1, footer: 1, padding: 1, free: 2, link: 2, gap: -1, hidden: -1 };

/**
 * The shares of each pixel: exact where the blocks are known, and otherwise from the nearest column.
 * @param {Film} film
 * @param {number} step
 * @param {Moment | undefined} moment
 * @param {number} scale bytes for a pixel
 * @returns {number[][]}
 */
function sharesByPixel(film, step, moment, scale) {
  const { layout, window } = film.recording;
  const column = film.columnAt(step);
  const shares = Array.from({ length: Math.ceil((moment ?? column).heap / scale) }, () => [0, 0, 0]);
  /** @type {(start: number, end: number, partsAt: (offset: number) => number[]) => void} */
  const spread = (start, end, partsAt) => {
    for (let pixel = Math.floor(start / scale); pixel < Math.min(end / scale, shares.length); pixel++) {
      const cover = Math.min(end / scale, pixel + 1) - Math.max(start / scale, pixel);
      partsAt(Math.max(start, pixel * scale)).forEach((share, part) => (shares[pixel][part] += cover * share));
    }
  };
  /** @param {number} offset */
  const roughly = (offset) => (offset < column.heap ? sharesAt(column, offset) : []);
  if (!moment) spread(0, column.heap, roughly);
  for (const region of moment ? regionsOf(moment, layout) : []) {
    if (!region.block && hasHidden(window, region)) {
      spread(region.start, region.end, roughly);
      continue;
    }
    const fields = fieldsOf(region, layout);
    const cuts = fields.flatMap((field) => [field.start, field.end]).sort((a, b) => a - b);
    cuts.slice(0, -1).forEach((start, i) => {
      const role = fields.find((field) => holds(field, start))?.role ?? 'gap';
      spread(start, cuts[i + 1], () => [0, 1, 2].map((part) => Number(part === PARTS[role])));
    });
  }
  return shares;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{film: Film, step: number, moment?: Moment, axes: import('./timeline.js').Axes, chosen?: number}} scene
 * @returns {(x: number, y: number) => number} the offset at a point of the canvas
 */
export function drawToScale(canvas, { film, step, moment, axes: { top, shortestRow }, chosen }) {
  const { context, width, height, fontSize } = prepare(canvas);
  const pitch = Math.round(2.7 * fontSize) + ROW_GAP;
  const rows = Math.max(1, Math.min(Math.floor((height + ROW_GAP) / pitch), Math.ceil(top / shortestRow)));
  const box = { left: MARGIN.left, top: 2, width: Math.max(width - MARGIN.left - 2, 1), height: height - 4 };
  const scale = top / (rows * box.width);
  const rowHeight = Math.min(pitch - ROW_GAP, box.height);
  const shares = sharesByPixel(film, step, moment, scale);
  paintShares(context, box, (x, y) =>
    y % pitch < rowHeight ? shares[Math.floor(y / pitch) * box.width + x] : undefined,
  );
  context.textAlign = 'right';
  for (let row = 0; row < rows; row++)
    context.fillText(
      rows > 1 ? sizeText(Math.round(row * box.width * scale)) : 'to scale',
      box.left - 6,
      row * pitch + rowHeight / 2 + 6,
      box.left - 6,
    );

  /** @type {(start: number, end: number, ink: string, lineWidth: number) => void} */
  const outline = (start, end, ink, lineWidth) => {
    Object.assign(context, { strokeStyle: ink, lineWidth });
    for (let row = Math.floor(start / scale / box.width); row < rows && row * box.width * scale < end; row++) {
      const [from, to] = [start, end].map((offset) =>
        Math.min(Math.max(offset / scale - row * box.width, 0), box.width),
      );
      context.strokeRect(box.left + from, box.top + row * pitch, to - from, rowHeight);
    }
  };
  const regions = moment ? regionsOf(moment, film.recording.layout) : [];
  const [paper, ink, mark] = ['paper', 'ink', 'mark'].map(colour);
  for (const { start, end, block } of regions) {
    if (!block || (end - start) / scale < 6) continue;
    outline(start, end, paper, 1);
    const middle = (block.start + block.request / 2) / scale;
    if (block.flags & FLAG.live && block.request / scale > 0.7 * fontSize * (`${block.id}`.length + 1)) {
      Object.assign(context, { fillStyle: colour('on-payload'), textAlign: 'center' });
      context.fillText(
        `${block.id}`,
        box.left + (middle % box.width),
        Math.floor(middle / box.width) * pitch + rowHeight / 2 + 6,
      );
    }
  }
  for (const region of regions) if (moment && isChanged(moment, region)) outline(region.start, region.end, mark, 3);
  if (chosen !== undefined) outline(chosen, chosen + 1, ink, 3);
  return (x, y) => (Math.min(Math.floor(y / pitch), rows - 1) * box.width + Math.max(x - box.left, 0)) * scale;
}
