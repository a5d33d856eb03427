import image from '../../../examples/night-drive/night-drive.bin?bytes';
import { bytesSource } from '../../formats/files.js';
import { encodeText } from '../../formats/text.js';
import type { Demo } from '../demo.js';
import { loopSector, TUNES, tuneFile } from './demo-music.js';

export const megaSdDemo: Demo = {
  id: 'night-drive',
  title: 'Night Drive',
  description: 'An MD+ pack: a jingle, two looping tunes, a fade and a resume, all as CD audio from the MegaSD.',
  device: 'megasd',
  files() {
    const tracks = TUNES.map((tune, index) => {
      const number = String(index + 1).padStart(2, '0');
      const file = tuneFile(`${number} ${tune.title}.wav`, tune);
      const remark = tune.loops ? `LOOP ${loopSector(tune)}` : 'NOLOOP';
      const entry = `FILE "${file.name}" WAVE\n  TRACK ${number} AUDIO\n    INDEX 01 00:00:00\n    REM ${remark}\n`;
      return { file, entry };
    });
    return [
      bytesSource('night-drive.md', image),
      bytesSource('night-drive.cue', encodeText(tracks.map(({ entry }) => entry).join(''))),
      ...tracks.map(({ file }) => file),
    ];
  },
  script: ['200-215 left', '480 b', '570 c', '600-630 right', '680 down', '700 a', ''].join('\n'),
  frames: 960,
};
