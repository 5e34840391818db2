// Keeps the user's place in the page's address, so that a reload comes back to it.

// Browsers limit how often a page may change its address.
const PAUSE_MS = 150;
let timer = 0;

/** @param {Record<string, string | number | null | undefined>} place */
export function saveBookmark(place) {
  const pairs = Object.entries(place).flatMap(([key, value]) => ((value ?? null) === null ? [] : [[key, `${value}`]]));
  clearTimeout(timer);
  timer = setTimeout(() => history.replaceState(null, '', `#${new URLSearchParams(pairs)}`), PAUSE_MS);
}

/** @returns {Record<string, string | undefined>} */
export const readBookmark = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
