/** IPS and BPS patches. */
import { hasText, viewOf } from './bytes.js';
import { InputError } from './errors.js';
import { type ByteSource, readWhole } from './files.js';
import { MAX_PATCH_SIZE } from './limits.js';
import { formatSize, hex, plural } from './numbers.js';
import { crc32 } from './zlib.js';

class PatchReader {
  constructor(
    readonly name: string,
    private readonly patch: Uint8Array,
    private at: number,
  ) {}

  get left(): number {
    return this.patch.length - this.at;
  }

  damaged(how: string): InputError {
    return new InputError(this.name, `the patch is cut off or damaged: ${how}`, 'Get the file again');
  }

  bytes(length: number): Uint8Array {
    if (length > this.left) throw this.damaged('it ends in the middle of a record');
    this.at += length;
    return this.patch.subarray(this.at - length, this.at);
  }

  bigEndian(length: number): number {
    return this.bytes(length).reduce((value, byte) => value * 256 + byte, 0);
  }

  /** BPS: seven bits a byte, the last byte marked, and each further byte counting from one. */
  varying(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 42; weight *= 128) {
      const byte = this.bigEndian(1);
      value += (byte & 0x7f) * weight;
      if (byte & 0x80) return value;
      value += weight * 128;
    }
    throw this.damaged('a number has no end');
  }

  signed(): number {
    const value = this.varying();
    return (value % 2 ? -1 : 1) * Math.floor(value / 2);
  }
}

const IPS_END = 0x454f46;

function applyIps(image: Uint8Array, reader: PatchReader): Uint8Array {
  // A record can reach no further than a 24-bit offset and a 16-bit length.
  const output = new Uint8Array(Math.max(image.length, 0x1010000));
  output.set(image);
  let size = image.length;
  for (;;) {
    const offset = reader.bigEndian(3);
    // "EOF" is also a valid offset: it is a record if more follows than the optional new length.
    if (offset === IPS_END && reader.left < 6) break;
    let length = reader.bigEndian(2);
    if (length > 0) {
      output.set(reader.bytes(length), offset);
    } else {
      length = reader.bigEndian(2);
      output.fill(reader.bigEndian(1), offset, offset + length);
    }
    size = Math.max(size, offset + length);
  }
  return output.slice(0, reader.left === 3 ? reader.bigEndian(3) : size);
}

const BPS_FOOTER = 12;
const [SOURCE_READ, TARGET_READ, SOURCE_COPY] = [0, 1, 2];

function applyBps(source: Uint8Array, patch: Uint8Array, name: string): Uint8Array {
  const reader = new PatchReader(name, patch.subarray(0, -BPS_FOOTER), 4);
  if (reader.left < 3) throw reader.damaged('it has no footer');
  const [sourceCrc, targetCrc, patchCrc] = [12, 8, 4].map((back) => viewOf(patch).getUint32(patch.length - back, true));
  if (crc32(patch.subarray(0, -4)) !== patchCrc) throw reader.damaged('it fails its own checksum');

  const sourceSize = reader.varying();
  const targetSize = reader.varying();
  reader.bytes(reader.varying());
  const actual = crc32(source);
  if (source.length !== sourceSize || actual !== sourceCrc) {
    if (actual === targetCrc) throw new InputError(name, 'the game has this patch already', 'Leave out --patch');
    throw new InputError(
      name,
      `the patch is for a game of ${plural(sourceSize, 'byte')} with CRC32 ${hex(sourceCrc, 8)}, but this one has ${plural(source.length, 'byte')} and CRC32 ${hex(actual, 8)}`,
      'Use the release that the patch was made for',
    );
  }
  if (targetSize > MAX_PATCH_SIZE) {
    throw new InputError(
      name,
      `it makes a game of ${formatSize(targetSize)}, and the limit is ${formatSize(MAX_PATCH_SIZE)}`,
    );
  }

  const target = new Uint8Array(targetSize);
  let [at, sourceAt, targetAt] = [0, 0, 0];
  const fromSource = (offset: number, length: number): void => {
    if (offset < 0 || offset + length > source.length) throw reader.damaged('it copies from outside the game');
    target.set(source.subarray(offset, offset + length), at);
  };
  while (reader.left > 0) {
    const word = reader.varying();
    const action = word % 4;
    const length = Math.floor(word / 4) + 1;
    if (at + length > targetSize) throw reader.damaged('it writes past the end of the game');
    if (action === SOURCE_READ) {
      fromSource(at, length);
    } else if (action === TARGET_READ) {
      target.set(reader.bytes(length), at);
    } else if (action === SOURCE_COPY) {
      sourceAt += reader.signed();
      fromSource(sourceAt, length);
      sourceAt += length;
    } else {
      targetAt += reader.signed();
      if (targetAt < 0 || targetAt >= at) throw reader.damaged('it copies what it has not yet written');
      // Byte by byte, since a run may overlap what it is writing.
      for (let i = 0; i < length; i++) target[at + i] = target[targetAt++];
    }
    at += length;
  }
  if (crc32(target) !== targetCrc) throw reader.damaged('the result fails its checksum');
  return target;
}

/** A patched copy of `image`. */
export function applyPatch(image: Uint8Array, patchFile: ByteSource): Uint8Array {
  const patch = readWhole(patchFile, MAX_PATCH_SIZE, 'a patch');
  if (hasText(patch, 0, 'PATCH')) return applyIps(image, new PatchReader(patchFile.name, patch, 5));
  if (hasText(patch, 0, 'BPS1')) return applyBps(image, patch, patchFile.name);
  throw new InputError(patchFile.name, patch.length ? 'it is neither an IPS nor a BPS patch' : 'the file is empty');
}
