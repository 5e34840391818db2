// The heap over time: addresses upwards, requests to the right.
import { sharesAt } from './data.js';
import { grouped, sizeText } from './dom.js';
import { colour, paintShares, prepare } from './paint.js';

/** @import { Film } from './film.js' */

/**
 * The greatest step and heap size among the films that are shown together, and the fewest bytes
 * in a row of the drawing to scale. Heaps are easiest to compare in one row each.
 * @typedef {{last: number, top: number, shortestRow: number}} Axes
 */

export const MARGIN = { left: 58, top: 6, bottom: 18 };

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[][]} points
 * @param {number[]} dashes
 */
function drawCurve(context, points, dashes) {
  context.beginPath();
  points.forEach(([x, y]) => context.lineTo(x, y));
  // A halo keeps the line visible on any fill.
  Object.assign(context, { strokeStyle: colour('paper'), lineWidth: dashes.length ? 2.5 : 0.1, lineJoin: 'round' });
  context.stroke();
  Object.assign(context, { strokeStyle: colour('ink'), lineWidth: dashes.length ? 1.2 : 1.5 });
  context.setLineDash(dashes);
  context.stroke();
  context.setLineDash([]);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Film} film
 * @param {Axes} axes
 */
export function drawTimeline(canvas, film, axes) {
  const { context, width, height, fontSize } = prepare(canvas);
  const box = { ...MARGIN, width: width - MARGIN.left, height: height - MARGIN.top - MARGIN.bottom };
  const { columns } = film.recording;
  const reach = columns[columns.length - 1].step;
  const shown = Array.from({ length: Math.max(box.width, 0) }, (_, x) =>
    Math.floor((x / box.width) * (axes.last + 1)),
  ).map((step) => (step <= reach ? film.columnAt(step) : undefined));
  paintShares(context, box, (x, y) => {
    const [column, offset] = [shown[x], (1 - (y + 0.5) / box.height) * axes.top];
    return column && offset < column.heap ? sharesAt(column, offset) : undefined;
  });

  /** @type {(step: number) => number} */
  const xOf = (step) => box.left + (step / (axes.last + 1)) * box.width;
  /** @type {(bytes: number) => number} */
  const yOf = (bytes) => box.top + (1 - bytes / axes.top) * box.height;
  for (const key of /** @type {const} */ (['heap', 'live'])) {
    const points = columns.flatMap((column, i) =>
      (columns.length > reach ? [i, i + 1] : [column.step + 0.5]).map((step) => [xOf(step), yOf(column[key])]),
    );
    drawCurve(context, points, key === 'live' ? [4, 3] : []);
  }

  context.textAlign = 'right';
  [0, 0.5, 1].forEach((share) =>
    context.fillText(
      sizeText(Math.round(share * axes.top)),
      box.left - 6,
      Math.max(yOf(share * axes.top) + 4, fontSize),
      box.left - 6,
    ),
  );
  context.fillText(`request ${grouped(axes.last)}`, width, height - 2);
  if (film.first > 0 || film.last < reach) {
    context.fillStyle = colour('mark');
    context.fillRect(xOf(film.first) - 1, yOf(0) + 1, xOf(film.last + 1) - xOf(film.first) + 2, 5);
  }
}
