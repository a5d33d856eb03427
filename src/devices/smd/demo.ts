import image from '../../../examples/pearl-diver/pearl-diver.bin?bytes';
import { bytesSource } from '../../formats/files.js';
import type { Demo } from '../demo.js';

const UP = ['60-69', '90-99', '120-129', '290-319', '360-379', '390-399', '450-459'];
const DOWN = ['150-159', '180-189', '200-219', '320-349', '480-519'];

export const smdDemo: Demo = {
  id: 'pearl-diver',
  title: 'Pearl Diver',
  description: "A Mega Drive game in the Super Magic Drive's DRAM, with FM music and a best score in its save RAM.",
  device: 'smd',
  files: () => [bytesSource('pearl-diver.md', image)],
  script: [...UP.map((frames) => `${frames} up\n`), ...DOWN.map((frames) => `${frames} down\n`)].join(''),
  frames: 600,
};
