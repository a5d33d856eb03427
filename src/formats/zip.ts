/** Zip archives, read through their central directory so that only the members in use are unpacked. */
import { hasText, viewOf } from './bytes.js';
import { decode437 } from './code-page-437.js';
import { InputError } from './errors.js';
import type { MediaBase } from './family.js';
import { type ByteSource, type Folder, folderOf, type InputFile } from './files.js';
import { MAX_FOLDER_DEPTH, MAX_UNPACKED_SIZE } from './limits.js';
import { formatSize, plural } from './numbers.js';
import { decodeAs } from './text.js';
import { crc32, inflate, inflateStart } from './zlib.js';

export interface ZipArchive extends MediaBase {
  readonly kind: 'zip';
  readonly contents: Folder;
}

interface Member {
  readonly path: string;
  readonly encrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

const STORED = 0;
const DEFLATED = 8;
const END_SIZE = 22;
const MAX_DIRECTORY_SIZE = 64 << 20;
/** Deflate cannot do better than this, so a larger claim is damage and needs no memory set aside. */
const BEST_RATIO = 1032;
/** Unpacked members are kept up to this total, so that playing a zipped pack holds a few tracks at most. */
const CACHE_SIZE = 96 << 20;
/** A read this near the start of a member that is many times longer is a look at its header. */
const HEADER_SIZE = 80 << 10;
const IN_ZIP64_FIELD = 0xffffffff;

export function isZip(head: Uint8Array): boolean {
  return hasText(head, 0, 'PK\x03\x04') || hasText(head, 0, 'PK\x05\x06');
}

function damaged(zip: ByteSource, how: string): InputError {
  return new InputError(zip.name, `the zip is cut off or damaged: ${how}`, 'Get the file again');
}

function readExactly(zip: ByteSource, offset: number, length: number, what: string): Uint8Array {
  if (offset < 0 || offset + length > zip.size) throw damaged(zip, `${what} lies outside the file`);
  return zip.read(offset, length);
}

function readDirectory(zip: ByteSource): Uint8Array {
  const tail = zip.read(Math.max(0, zip.size - END_SIZE - 0xffff), END_SIZE + 0xffff);
  let end = tail.length - END_SIZE;
  while (end >= 0 && !hasText(tail, end, 'PK\x05\x06')) end--;
  if (end < 0) throw damaged(zip, 'its directory is missing');

  const view = viewOf(tail);
  let size = view.getUint32(end + 12, true);
  let offset = view.getUint32(end + 16, true);
  if (end >= 20 && hasText(tail, end - 20, 'PK\x06\x07')) {
    const end64 = viewOf(readExactly(zip, Number(view.getBigUint64(end - 12, true)), 56, 'its directory'));
    size = Number(end64.getBigUint64(40, true));
    offset = Number(end64.getBigUint64(48, true));
  }
  if (size > MAX_DIRECTORY_SIZE) throw damaged(zip, `its directory claims ${formatSize(size)}`);
  return readExactly(zip, offset, size, 'its directory');
}

function extraField(extra: Uint8Array, id: number): Uint8Array | undefined {
  const view = viewOf(extra);
  for (let at = 0; at + 4 <= extra.length; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) === id) return extra.subarray(at + 4, at + 4 + view.getUint16(at + 2, true));
  }
  return undefined;
}

/** Many tools write UTF-8 without saying so, and Japanese Windows writes Shift-JIS, which its kana give away. */
function decodeName(name: Uint8Array, extra: Uint8Array): string {
  const unicode = decodeAs(extraField(extra, 0x7075)?.subarray(5) ?? name, 'utf-8');
  if (unicode !== undefined) return unicode;
  const japanese = decodeAs(name, 'shift_jis');
  return japanese !== undefined && /[\u3041-\u30ff]{2}/.test(japanese) ? japanese : decode437(name);
}

function readMembers(zip: ByteSource): Member[] {
  const directory = readDirectory(zip);
  const view = viewOf(directory);
  const members: Member[] = [];
  for (let at = 0; at < directory.length; ) {
    if (at + 46 > directory.length || !hasText(directory, at, 'PK\x01\x02'))
      throw damaged(zip, 'its directory is broken');
    const nameEnd = at + 46 + view.getUint16(at + 28, true);
    const extraEnd = nameEnd + view.getUint16(at + 30, true);
    const extra = directory.subarray(nameEnd, extraEnd);
    const wide = viewOf(extraField(extra, 1) ?? new Uint8Array(0));
    let used = 0;
    const [size, packedSize, offset] = [24, 20, 42].map((field) => {
      const value = view.getUint32(at + field, true);
      return value === IN_ZIP64_FIELD && used * 8 + 8 <= wide.byteLength
        ? Number(wide.getBigUint64(used++ * 8, true))
        : value;
    });
    const name = decodeName(directory.subarray(at + 46, nameEnd), extra);
    const steps = name.split(/[/\\]/).filter((step) => step !== '' && step !== '.' && step !== '..');
    if (steps.length > MAX_FOLDER_DEPTH) throw damaged(zip, `it nests folders more than ${MAX_FOLDER_DEPTH} deep`);
    if (steps.length > 0 && !/[/\\]$/.test(name)) {
      members.push({
        path: steps.join('/'),
        encrypted: (directory[at + 8] & 1) !== 0,
        method: view.getUint16(at + 10, true),
        crc: view.getUint32(at + 16, true),
        size,
        packedSize,
        offset,
      });
    }
    at = extraEnd + view.getUint16(at + 32, true);
  }
  return members;
}

class Unpacker {
  private readonly cache = new Map<Member, Uint8Array>();

  constructor(private readonly zip: ByteSource) {}

  read(member: Member, offset: number, length: number): Uint8Array {
    if (member.encrypted) throw this.refusal(member, 'it is encrypted');
    if (offset >= member.size) return new Uint8Array(0);
    if (member.method === STORED && member.size > CACHE_SIZE) {
      const available = Math.max(0, Math.min(length, member.size - offset));
      return this.zip.read(this.dataOffset(member) + offset, available);
    }
    const bytes =
      this.cache.get(member) ?? this.header(member, offset + length) ?? this.keep(member, this.unpack(member));
    return bytes.subarray(offset, offset + length);
  }

  /** The first `size` bytes or more, unchecked, so that a pack's tracks can be listed without unpacking them all. */
  private header(member: Member, size: number): Uint8Array | undefined {
    const isLong = member.size > HEADER_SIZE * 16 && member.size <= MAX_UNPACKED_SIZE;
    if (!isLong || size > HEADER_SIZE || ![STORED, DEFLATED].includes(member.method)) return undefined;
    // Enough for bytes that did not shrink, and a block's tables.
    const start = this.zip.read(this.dataOffset(member), Math.min(member.packedSize, size + 1024));
    try {
      const bytes = member.method === DEFLATED ? inflateStart(start) : start;
      return bytes.length >= size ? bytes : undefined;
    } catch {
      // Unpacking it whole will say what is wrong.
      return undefined;
    }
  }

  private refusal(member: Member, problem: string): InputError {
    return new InputError(`${this.zip.name}/${member.path}`, problem, 'Unpack it with another program first');
  }

  private dataOffset(member: Member): number {
    const header = viewOf(readExactly(this.zip, member.offset, 30, member.path));
    return member.offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  }

  private unpack(member: Member): Uint8Array {
    if (member.method !== STORED && member.method !== DEFLATED) {
      throw this.refusal(member, `it is packed by method ${member.method}, and only Deflate can be read`);
    }
    if (Math.max(member.size, member.packedSize) > MAX_UNPACKED_SIZE) {
      const limit = formatSize(MAX_UNPACKED_SIZE);
      throw this.refusal(member, `it unpacks to ${formatSize(member.size)}, and the limit is ${limit}`);
    }
    const wrong = damaged(this.zip, `${member.path} fails its checksum`);
    if (member.size > member.packedSize * BEST_RATIO) throw wrong;
    let bytes = readExactly(this.zip, this.dataOffset(member), member.packedSize, member.path);
    try {
      if (member.method === DEFLATED) bytes = inflate(bytes, member.size);
    } catch {
      throw wrong;
    }
    if (bytes.length !== member.size || crc32(bytes) !== member.crc) throw wrong;
    return bytes;
  }

  private keep(member: Member, bytes: Uint8Array): Uint8Array {
    let total = [...this.cache.keys()].reduce((sum, kept) => sum + kept.size, member.size);
    for (const oldest of this.cache.keys()) {
      if (total <= CACHE_SIZE && this.cache.size < 128) break;
      total -= oldest.size;
      this.cache.delete(oldest);
    }
    this.cache.set(member, bytes);
    return bytes;
  }
}

export function readZip(file: InputFile): ZipArchive {
  const unpacker = new Unpacker(file);
  const members = readMembers(file).map(
    (member): ByteSource => ({
      name: member.path,
      size: member.size,
      read: (offset, length) => unpacker.read(member, offset, length),
    }),
  );
  return {
    kind: 'zip',
    format: 'zip',
    file,
    summary: `Zip archive, ${plural(members.length, 'file')}`,
    findings: [],
    contents: folderOf(file.name, members),
    facts: () => ({ files: members.map(({ name, size }) => ({ name, size })) }),
  };
}
