import type { Picture } from '../../chips/common/system.js';

/** Beyond this, smoothing's soft edge is too thin a part of a pixel to see. */
const MOST_SCALE = 5;

const original = document.createElement('canvas');

function sized(canvas: HTMLCanvasElement, width: number, height: number): CanvasRenderingContext2D {
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
  return canvas.getContext('2d', { alpha: false }) as CanvasRenderingContext2D;
}

/**
 * A console's pixels are not square, so no whole scale fits both ways, and nearest-neighbour scaling would make their
 * widths uneven. They are blown up by a whole number, and the browser smooths only the small step that is left.
 */
export function paint(canvas: HTMLCanvasElement, { width, height, pixels }: Picture): void {
  const bytes = new Uint8ClampedArray(pixels.buffer as ArrayBuffer, pixels.byteOffset, width * height * 4);
  sized(original, width, height).putImageData(new ImageData(bytes, width, height), 0, 0);
  const scale = Math.max(1, Math.min(MOST_SCALE, Math.ceil((canvas.clientHeight * devicePixelRatio) / height)));
  const context = sized(canvas, width * scale, height * scale);
  context.imageSmoothingEnabled = false;
  context.drawImage(original, 0, 0, canvas.width, canvas.height);
}
