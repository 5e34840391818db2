// Draws the links of the free lists over the blocks.

/** @typedef {{from: Element, to: Element, classes: string}} Arrow */

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
function shape(tag, attributes) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  return made;
}

const LANES = 4;
const LANE_WIDTH = 3.5;

/** Hands out the lanes of the streets, so that lines which run side by side do not cover each other. */
class Streets {
  /** @type {{street: string, lane: number, low: number, high: number}[]} */
  #taken = [];

  /**
   * @param {string} street
   * @param {number} from
   * @param {number} to
   * @returns {number} how far the lane is from the street's first
   */
  take(street, from, to) {
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    const busy = this.#taken
      .filter((it) => it.street === street && it.low <= high && low <= it.high)
      .map((it) => it.lane);
    let lane = 0;
    while (busy.includes(lane)) lane++;
    this.#taken.push({ street, lane, low, high });
    return (lane % LANES) * LANE_WIDTH;
  }
}

/** @param {number[][]} points */
function roundedPath(points) {
  const corners = points.slice(1, -1).map(([x, y], i) => {
    const [before, after] = [points[i], points[i + 2]].map(([otherX, otherY]) => {
      const share = Math.min(0.5, 5 / Math.hypot(otherX - x, otherY - y));
      return `${x + share * (otherX - x)} ${y + share * (otherY - y)}`;
    });
    return `L${before} Q${x} ${y} ${after}`;
  });
  return `M${points[0].join(' ')} ${corners.join(' ')} L${points[points.length - 1].join(' ')}`;
}

/**
 * An arrow keeps to the space between the rows, and to the margins, so that it crosses no text.
 * @param {Element} sheet that holds both ends of every arrow
 * @param {Arrow[]} arrows
 */
export function drawArrows(sheet, arrows) {
  const origin = sheet.getBoundingClientRect();
  const layer = shape('svg', { class: 'arrows', 'aria-hidden': 'true' });
  const streets = new Streets();
  /** @param {Element} it */
  const boxOf = (it) => {
    const { left, top, width, height } = it.getBoundingClientRect();
    return { left: left - origin.left, width, top: top - origin.top, bottom: Math.round(top + height - origin.top) };
  };
  for (const { from, to, classes } of arrows) {
    const [source, target] = [boxOf(from), boxOf(to)];
    const x1 = source.left + source.width / 2;
    /** @type {(row: number, start: number, end: number) => number} */
    const streetBelow = (row, start, end) => row + 8 + streets.take(`${row}`, start, end);
    const isInNextRow = target.top > source.bottom && target.top - source.bottom < 50;
    // From above it passes the block's name.
    const x2 =
      target.left +
      target.width +
      (isInNextRow && to.matches('.header') ? 10 : -5) -
      (classes.includes('back') ? 9 : 0);
    const [tip, back] = isInNextRow ? [target.top, -7] : [target.bottom, 7];
    let middle;
    if (isInNextRow || target.bottom === source.bottom) {
      const y = streetBelow(source.bottom, x1, x2);
      middle = [
        [x1, y],
        [x2, y],
      ];
    } else {
      const isLeft = x1 + x2 < origin.width;
      const inset = 3 + streets.take(isLeft ? 'left' : 'right', source.bottom, target.bottom);
      const x = isLeft ? inset : origin.width - inset;
      const [y1, y2] = [streetBelow(source.bottom, x1, x), streetBelow(target.bottom, x, x2) + 1.5];
      middle = [
        [x1, y1],
        [x, y1],
        [x, y2],
        [x2, y2],
      ];
    }
    const group = shape('g', { class: classes });
    group.append(
      shape('path', { d: roundedPath([[x1, source.bottom], ...middle, [x2, tip + back / 2]]) }),
      shape('circle', { cx: `${x1}`, cy: `${source.bottom}`, r: '3' }),
      shape('polygon', { points: `${x2},${tip} ${x2 - 4.5},${tip + back} ${x2 + 4.5},${tip + back}` }),
    );
    layer.append(group);
  }
  sheet.append(layer);
}
