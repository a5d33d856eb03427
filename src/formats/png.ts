import { encode } from 'fast-png';
import type { Picture } from '../chips/common/system.js';

/** The picture as it is, unscaled, in 8-bit RGB. */
export function encodePng({ width, height, pixels }: Picture): Uint8Array {
  const data = new Uint8Array(width * height * 3);
  for (let i = 0; i < width * height; i++) {
    data[i * 3] = pixels[i];
    data[i * 3 + 1] = pixels[i] >> 8;
    data[i * 3 + 2] = pixels[i] >> 16;
  }
  return encode({ width, height, data, channels: 3, depth: 8 });
}
