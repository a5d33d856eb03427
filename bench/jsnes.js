// Times jsnes with picture and sound on. Usage: node bench/jsnes.js GAME FRAMES PRESS_EVERY
import { readFileSync } from 'node:fs';
import { Controller, NES } from 'jsnes';

const [game, frames, every] = process.argv.slice(2);
const nes = new NES({ onFrame() {}, onAudioSample() {}, sampleRate: 44100 });
nes.loadROM(readFileSync(game, 'latin1'));

const start = performance.now();
for (let frame = 0; frame < frames; frame++) {
  if (frame > 0 && frame % every === 0) nes.buttonDown(1, Controller.BUTTON_START);
  if (frame % every === 4) nes.buttonUp(1, Controller.BUTTON_START);
  nes.frame();
}
console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000 }));
