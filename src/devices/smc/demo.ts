import game from '../../../examples/joyride/joyride.nes?bytes';
import { bytesSource } from '../../formats/files.js';
import type { Demo } from '../demo.js';

export const smcDemo: Demo = {
  id: 'joyride',
  title: 'Joyride',
  description: 'Five bands of parallax split by the IRQ counter, 1 KiB CHR animation, and a PRG bank for each scene.',
  device: 'smc',
  files: () => [bytesSource('joyride.nes', game)],
  script: ['60-90 right', '150 a', '300 start', '360-380 left', '580 a', ''].join('\n'),
  frames: 600,
};
