/** A ROM chip ignores the address lines that it lacks, so its contents come round again at each power of two. */

const SMALLEST_CHIP = 0x2000;
const BANK_SIZE = 0x4000;

/** The size of the smallest chip that holds `size` bytes. */
export function chipSizeFor(size: number): number {
  return Math.max(SMALLEST_CHIP, 2 ** Math.ceil(Math.log2(size)));
}

/**
 * `image` as it reads through an address space of `size` bytes, a power of two that holds it.
 * Its last 16 KiB bank is completed with $FF, and its first banks fill what remains of the chip.
 */
export function mirrorRom(image: Uint8Array, size: number): Uint8Array {
  const chipSize = chipSizeFor(image.length);
  const used = Math.min(chipSize, Math.ceil(image.length / BANK_SIZE) * BANK_SIZE);
  const rom = new Uint8Array(size).fill(0xff, image.length, used);
  rom.set(image);
  rom.copyWithin(used, 0, chipSize - used);
  for (let filled = chipSize; filled < size; filled *= 2) rom.copyWithin(filled, 0, filled);
  return rom;
}
