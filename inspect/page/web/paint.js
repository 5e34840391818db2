// Paints shares of the heap. Payload is solid, overhead striped and free space dotted.

/** @type {(name: string) => string} */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @type {(name: string) => number[]} */
const channelsOf = (name) => [1, 3, 5].map((start) => parseInt(colour(name).slice(start, start + 2), 16));

/**
 * Clears the canvas and fits it to its place. The context counts in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function prepare(canvas) {
  const ratio = Math.min(Math.ceil(devicePixelRatio), 2);
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  canvas.width = width * ratio;
  canvas.height = height * ratio;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.scale(ratio, ratio);
  const fontSize = Math.round(0.85 * parseFloat(getComputedStyle(canvas).fontSize));
  context.font = `${fontSize}px system-ui, sans-serif`;
  context.fillStyle = colour('faint');
  return { context, width, height, fontSize };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {{left: number, top: number, width: number, height: number}} box
 * @param {(x: number, y: number) => ArrayLike<number> | undefined} sharesOf payload, overhead and free
 */
export function paintShares(context, { left, top, width, height }, sharesOf) {
  if (width < 1 || height < 1) return;
  const [payload, overhead, stripe, free, dot, gap] = ['payload', 'overhead', 'stripe', 'free', 'dot', 'gap'].map(
    channelsOf,
  );
  const image = new ImageData(width, height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const shares = sharesOf(x, y);
      if (!shares) continue;
      const striped = (x + y) % 5 < 2 ? stripe : overhead;
      const dotted = x % 5 === 2 && y % 5 === 2 ? dot : free;
      const rest = Math.max(0, 1 - shares[0] - shares[1] - shares[2]);
      const pixel = 4 * (y * width + x);
      for (let i = 0; i < 3; i++)
        image.data[pixel + i] = shares[0] * payload[i] + shares[1] * striped[i] + shares[2] * dotted[i] + rest * gap[i];
      image.data[pixel + 3] = 255;
    }
  }
  const sheet = Object.assign(document.createElement('canvas'), { width, height });
  sheet.getContext('2d')?.putImageData(image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(sheet, left, top);
}
