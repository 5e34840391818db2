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

/**
 * An arrow leaves the bottom of its word, or the top to go up, and meets the near edge of its target.
 * @param {Element} sheet that holds both ends of every arrow
 * @param {Arrow[]} arrows
 */
export function drawArrows(sheet, arrows) {
  const origin = sheet.getBoundingClientRect();
  const layer = shape('svg', { class: 'arrows', 'aria-hidden': 'true' });
  arrows.forEach(({ from, to, classes }, index) => {
    const [source, target] = [from.getBoundingClientRect(), to.getBoundingClientRect()];
    const isBelow = target.top >= source.bottom;
    const isAbove = target.bottom <= source.top;
    const [leaves, arrives] = [isAbove ? -1 : 1, isBelow ? -1 : 1];
    const x1 = source.left + source.width / 2 - origin.left;
    const y1 = (isAbove ? source.top : source.bottom) - origin.top;
    const x2 = target.left + target.width * (classes.includes('back') ? 0.85 : 0.65) - origin.left;
    const y2 = (isBelow ? target.top : target.bottom) - origin.top;
    const bend = 20 + 4 * (index % 3);
    const group = shape('g', { class: classes });
    group.append(
      shape('path', { d: `M${x1} ${y1} C${x1} ${y1 + leaves * bend} ${x2} ${y2 + arrives * bend} ${x2} ${y2 + arrives * 6}` }),
      shape('circle', { cx: `${x1}`, cy: `${y1}`, r: '2.5' }),
      shape('polygon', { points: `${x2},${y2} ${x2 - 4},${y2 + arrives * 8} ${x2 + 4},${y2 + arrives * 8}` }));
    layer.append(group);
  });
  sheet.append(layer);
}
