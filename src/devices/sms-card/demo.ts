import image from '../../../examples/sky-post/sky-post.sms?bytes';
import { bytesSource } from '../../formats/files.js';
import type { Demo } from '../demo.js';

export const smsCardDemo: Demo = {
  id: 'sky-post',
  title: 'Sky Post',
  description: 'A 128 KiB Master System game that pages its scenes through slot 2 and its tunes through slot 1.',
  device: 'sms-card',
  files: () => [bytesSource('sky-post.sms', image)],
  script: ['150-180 down', '230-270 up', '300-340 right', '360 1', '420-440 down', ''].join('\n'),
  frames: 600,
};
