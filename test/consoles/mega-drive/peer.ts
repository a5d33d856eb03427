// What Genesis Plus GX made of our test programs, kept in peer/*.json. To record it anew, build bench/libretro-host.c
// and run these tests with CARTWRIGHT_RECORD_PEER="path/to/libretro-host path/to/genesis_plus_gx_libretro.so".
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../support/scratch.js';

const OPTIONS = [
  'genesis_plus_gx_render=double field',
  'genesis_plus_gx_ym2612=nuked (ym2612)',
  'genesis_plus_gx_audio_filter=disabled',
];

function runPeer(rom, frames) {
  const [host, core] = process.env.CARTWRIGHT_RECORD_PEER.split(' ');
  const cwd = scratch({ 'game.md': rom });
  execFileSync(host, [core, 'game.md', String(frames), 'ppm=picture', 'raw=sound', 'ram=ram', ...OPTIONS], { cwd });
  const read = (name) => new Uint8Array(readFileSync(join(cwd, name)));
  const [header, width, height] = /^P6\n(\d+) (\d+)\n255\n/.exec(Buffer.from(read('picture')).toString('latin1'));
  // Its colours are the chip's levels, 0-14, in the top four bits of each of red, green and blue.
  const levels = read('picture')
    .subarray(header.length)
    .map((value) => value >> 4);
  return {
    picture: { width: Number(width), height: Number(height), levels },
    sound: new Int16Array(read('sound').buffer),
    words: new Uint16Array(read('ram').buffer),
  };
}

/** `peer(name, rom, frames, measure)` gives what `measure` found in the peer's `{ picture, sound, words }`. */
export function recorded(file) {
  const path = join(import.meta.dirname, 'peer', `${file}.json`);
  const results = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
  return (name, rom, frames, measure) => {
    if (process.env.CARTWRIGHT_RECORD_PEER) {
      results[name] = measure(runPeer(rom, frames));
      writeFileSync(path, JSON.stringify(results));
    }
    if (!(name in results)) throw new Error(`${file}.json has no record of "${name}"`);
    return results[name];
  };
}
