// Finds where the heaps of several allocators part ways.
import { FLAG } from './data.js';

/** @import { Film } from './film.js' */

/** @type {(film: Film, step: number) => string | undefined} */
const orderAt = (film, step) =>
  film
    .momentAt(step, null)
    ?.blocks.flatMap((block) => (block.flags & FLAG.live ? [block.id] : []))
    .join();

/**
 * The first step at which the live blocks lie in different orders. Offsets alone say little, since
 * tags differ. Without such a step, it is the one at which the heaps' sizes are furthest apart.
 * @param {Film[]} films
 * @param {number[]} stops
 */
export function firstDifference(films, stops) {
  const areWhole = films.every((film) => film.first === 0);
  const shared = areWhole ? stops.filter((step) => films.every((film) => film.rowAt(step))) : [];
  const parting = shared.find((step) => new Set(films.map((film) => orderAt(film, step))).size > 1);
  /** @param {number} step */
  const spread = (step) => {
    const sizes = films.map((film) => (film.rowAt(step) ?? film.columnAt(step)).heap);
    return Math.max(...sizes) - Math.min(...sizes);
  };
  const widest = stops.reduce((best, step) => (spread(step) > spread(best) ? step : best));
  return parting ?? (spread(widest) > 0 ? widest : undefined);
}
