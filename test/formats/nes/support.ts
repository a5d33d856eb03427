import { identify } from '../../../src/formats/identify.js';
import { convert } from '../../../src/jobs/convert.js';
import { contentsOf, fileOf } from '../../support/files.js';

export const read = (bytes, settings = {}) => identify(fileOf('game.bin', bytes), settings);

/** The one output's bytes, and the findings as "severity code: message". */
export function converted(bytes, to, settings = {}) {
  const { files, findings } = convert(fileOf('game.bin', bytes), { to, settings });
  return {
    bytes: contentsOf(files[0]),
    said: findings.map(({ severity, code, message }) => `${severity} ${code}: ${message}`),
  };
}
