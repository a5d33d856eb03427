// Draws Joyride's CHR banks, in the order that art.s names them: node draw.js FONT OUTPUT
// Each picture is a function from a pixel to its colour, 0-3.
import { readFileSync, writeFileSync } from 'node:fs';

const { abs, floor, hypot } = Math;
const range = (length) => Array.from({ length }, (_, index) => index);

/** The bytes of `columns` by `rows` tiles, row by row. */
function tiles(columns, rows, colourAt) {
  return range(columns * rows).flatMap((tile) => {
    const [left, top] = [(tile % columns) * 8, floor(tile / columns) * 8];
    const row = (plane, y) =>
      range(8).reduce((bits, x) => (bits << 1) | ((colourAt(left + x, top + y) >> plane) & 1), 0);
    return [0, 1].flatMap((plane) => range(8).map((y) => row(plane, y)));
  });
}

/** Fills up the last 1 KiB bank. */
function banks(...pictures) {
  const bytes = pictures.flat();
  return [...bytes, ...range(-bytes.length & 1023).fill(0)];
}

const ink = (glyph, x, y) => glyph.split(' ')[floor(y)]?.[floor(x)] === '#';

const font = [...readFileSync(process.argv[2], 'utf8').matchAll(/glyph "(.*?)"/g)].map(([, glyph]) => glyph);
const letter = (glyph) => (x, y) => (ink(glyph, x, y) ? 3 : ink(glyph, x - 1, y - 1) ? 1 : 0);

const TITLE = [
  '..##### ....### ....### ....### ##..### ####### .#####.',
  '.#####. ####### ##...## ##...## ##...## ####### .#####.',
  '##...## ##...## ####### .#####. ..###.. ..###.. ..###..',
  '######. ####### ##...## ######. ######. ##..### ##...##',
  '####### ####### ..###.. ..###.. ..###.. ####### #######',
  '######. ####### ##...## ##...## ##...## ####### ######.',
  '####### ####### ##..... #####.. ##..... ####### #######',
];
const bigLetter = (glyph) => (x, y) => {
  if (ink(glyph, x / 2, y / 2)) return y > 6 ? 2 : 3;
  return ink(glyph, (x - 1) / 2, (y - 1) / 2) ? 1 : 0;
};

/** The highest of `peaks` at column `x` of a strip that joins up with itself, and how far right of its summit that is. */
function skyline(peaks, x) {
  const slopes = peaks.map(([centre, summit, slope]) => {
    const side = ((x - centre + 384) & 255) - 128;
    return { top: summit + abs(side) * slope, side };
  });
  return slopes.reduce((best, next) => (next.top < best.top ? next : best));
}

const PEAKS = [
  [40, 2, 0.8],
  [84, 20, 0.65],
  [132, 11, 0.75],
  [170, 27, 0.5],
  [226, 18, 0.65],
];
function mountains(x, y) {
  const { top, side } = skyline(PEAKS, x);
  if (y < top + (floor(x / 3) % 2)) return y > 30 || (y > 20 && y % 2) || (y > 10 && y % 4 === 3) ? 1 : 0;
  return side > abs((y % 16) - 8) - 4 && y < 39 + ((x + y) % 2) * 5 ? 3 : 2;
}

const PINES = range(16).map((tree) => [tree * 16 + ((tree * 7) % 9), 1 + ((tree * tree * 5) % 13), 2.5]);
function forest(x, y) {
  const { top, side } = skyline(PINES, x);
  if (y < Math.min(26, top + (y % 4 < 2 ? 2 : 0))) return 1;
  return y > 28 || (y > 25 && (x + y) % 2) || (side > 0 && y < 23 && y % 4) ? 3 : 2;
}

function road(x, y) {
  if (y < ((x * 7) % 11 < 4 ? 2 : 1) || y > ((x * 5) % 7 < 3 ? 19 : 20)) return 1;
  return y === 2 || y > 17 || (floor(x / 2) * 7 + y * y * 3) % 37 === 0 ? 2 : 3;
}

/** A cartridge, with ribs and a striped label. */
function body(x, y) {
  const inside = (px, py) => px >= 0 && px < 32 && py >= 0 && py < 22 && (py > 1 || (px > 2 && px < 29));
  if (!inside(x, y)) return 0;
  if (!(inside(x - 1, y) && inside(x + 1, y) && inside(x, y - 1) && inside(x, y + 1))) return 1;
  if (x > 4 && x < 27 && y > 3 && y < 14) return abs(x + y - 29) < 2 || x + y === 24 ? 2 : 3;
  return y > 15 && y < 20 && x % 2 && x > 11 && x < 20 ? 1 : 2;
}

const sun = (x, y) => [11.9, 10.3].filter((radius) => hypot(x - 11.5, y - 11.5) < radius).length;

const water = (frame) => (x, y) => {
  const line = floor(y / 3);
  const wave = abs(((x + line * 23) % 64) - 32);
  const swell = abs(((frame + line * 3) % 8) - 4);
  if (y % 3 !== 1 || line === 7) return 2;
  return wave < swell * 1.5 ? 1 : wave < 6 + swell * 2 ? 3 : 2;
};

/** Four spokes, so a quarter turn is the whole cycle. */
const wheel = (frame) => (x, y) => {
  const [across, down] = [x - 7.5, y - 7.5];
  const radius = hypot(across, down);
  if (radius > 5.4) return radius > 8 ? 0 : radius > 6.9 ? 1 : 2;
  const [sine, cosine] = [Math.sin, Math.cos].map((wave) => wave((frame * Math.PI) / 16));
  return Math.min(abs(across * sine - down * cosine), abs(across * cosine + down * sine)) < 0.75 ? 3 : 0;
};

const chr = [
  banks(
    ...font.slice(0, 59).map((glyph) => tiles(1, 1, letter(glyph))),
    ...[1, 2].map((solid) => tiles(1, 1, () => solid)),
  ),
  banks(...TITLE.map((glyph) => tiles(2, 2, bigLetter(glyph)))),
  banks(tiles(32, 6, mountains)),
  banks(tiles(32, 4, forest)),
  banks(tiles(4, 3, road), tiles(4, 3, body), tiles(3, 3, sun)),
  ...range(8).map((frame) => banks(tiles(8, 3, water(frame)), tiles(2, 2, wheel(frame)))),
];
writeFileSync(process.argv[3], Uint8Array.from(chr.flat()));
