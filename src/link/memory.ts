/** Any stretch of a copier's memory, cut into blocks. */
import { hex } from '../formats/numbers.js';
import { ANYWHERE, type Block, type Parcel } from './blocks.js';
import { type Frame, LONGEST_DATA, read, type Space, write } from './frames.js';

/** Where a block lies, and how it is brought into view. */
export interface Place {
  readonly name: string;
  readonly address: number;
  readonly space?: Space;
  /** Where writes are addressed differently. */
  readonly writeAddress?: number;
  readonly context?: readonly Frame[];
  readonly select?: readonly Frame[];
}

const blockOf = ({ name, context = ANYWHERE, select = [] }: Place, frame: Frame): Block => ({
  name,
  context,
  select,
  frame,
});

export const blockAt = (place: Place, length: number): Block =>
  blockOf(place, read(place.address, length, place.space));

/** `seen`: another way to the same bytes, by which they are read back. */
export function parcelFor(place: Place, bytes: Uint8Array, seen = place): Parcel {
  const frame = write(place.writeAddress ?? place.address, bytes, place.space);
  return { bytes, write: blockOf(place, frame), read: blockAt(seen, bytes.length) };
}

export function split(bytes: Uint8Array, size: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
}

export interface AddressSpace {
  readonly size: number;
  /** From the first address up to the second, what is written does not read back. */
  readonly registers?: readonly [start: number, end: number];
  /** Added to the address of a write. */
  readonly writeFlag?: number;
}

export interface Span extends Place {
  /** From the start of the whole stretch. */
  readonly offset: number;
  readonly length: number;
  readonly isRegisters: boolean;
}

/** No span crosses the edge of the registers, or is longer than a frame. */
export function spansOf(layout: AddressSpace, start: Omit<Place, 'name'>, length: number): Span[] {
  const { registers = [0, 0], writeFlag = 0 } = layout;
  const spans: Span[] = [];
  for (let offset = 0; offset < length; offset += spans[spans.length - 1].length) {
    const address = start.address + offset;
    const room = registers.filter((edge) => edge > address).map((edge) => edge - address);
    spans.push({
      ...start,
      name: `the memory at $${hex(address, 4)}`,
      address,
      writeAddress: address | writeFlag,
      offset,
      length: Math.min(length - offset, LONGEST_DATA, ...room),
      isRegisters: address >= registers[0] && address < registers[1],
    });
  }
  return spans;
}
