import type { ByteSource } from '../formats/files.js';

/** One of the programs under examples/, ready to show off a device. */
export interface Demo {
  readonly id: string;
  readonly title: string;
  /** One sentence on what it shows. */
  readonly description: string;
  readonly device: string;
  /** The game first, then whatever lies beside it. */
  files(): ByteSource[];
  /** An input script that plays it a little. */
  readonly script: string;
  readonly frames: number;
}
