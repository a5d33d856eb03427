/** The frames of a transfer as JSON, to compare with another tool's. */
import type { SentFrame } from '../../link/frames.js';
import type { Sha1 } from '../info.js';

/** Longer data is given by its SHA-1. */
const LONGEST_SHOWN = 16;

export class Transcript {
  private readonly lines: string[] = [];

  constructor(private readonly sha1: Sha1) {}

  readonly add = ({ command, address, length, headerCheck, data, dataCheck }: SentFrame): void => {
    const shown = data && data.length <= LONGEST_SHOWN;
    const entry = {
      command,
      address,
      length,
      headerChecksum: headerCheck,
      dataHex: shown ? Array.from(data, (byte) => byte.toString(16).padStart(2, '0')).join('') : undefined,
      dataSha1: data && !shown ? this.sha1(data) : undefined,
      dataChecksum: dataCheck,
    };
    this.lines.push(JSON.stringify(entry).replace(/[:,]/g, '$& '));
  };

  /** One array, with a line for each frame. */
  toString(): string {
    return `[\n${this.lines.join(',\n')}\n]\n`;
  }
}
