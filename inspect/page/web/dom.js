// Makes elements. Text goes in as text, never as HTML.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  fill(made, children);
  return made;
}

/**
 * Replaces the children. If one had the keyboard's focus, the button in its place gets it.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, children) {
  const place = [...parent.querySelectorAll('button')].findIndex((it) => it === document.activeElement);
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
  if (place >= 0) parent.querySelectorAll('button')[place]?.focus({ preventScroll: true });
}

/**
 * @param {() => void} action
 * @param {boolean | undefined} isPressed
 * @param {Child[]} children
 */
export function button(action, isPressed, ...children) {
  const made = element('button', '', ...children);
  if (isPressed !== undefined) made.setAttribute('aria-pressed', `${isPressed}`);
  made.addEventListener('click', action);
  return made;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Scrolls only that pane, and only if the target is not in full view.
 * @param {Element} pane
 * @param {Element | null | undefined} target
 */
export function reveal(pane, target) {
  if (!target) return;
  const [outer, inner] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom)
    pane.scrollTop += inner.top - outer.top - Math.max(0, (outer.height - inner.height) / 2);
}

/** @type {(number: number) => string} */
export const grouped = (number) => number.toLocaleString('en-US');

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

/** @param {number} bytes */
export function sizeText(bytes) {
  const power = bytes < 10000 ? 0 : Math.min(Math.floor(Math.log2(bytes) / 10), 4);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}
