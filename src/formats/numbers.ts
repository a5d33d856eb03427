/** Numbers as people read them in messages. */

/** Upper-case digits with no prefix: the caller adds the `$` or `h` that its hardware's documents use. */
export function hex(value: number, digits = 2): string {
  return (value >>> 0).toString(16).toUpperCase().padStart(digits, '0');
}

/** Four digits, or six where a 68000's address needs them. */
export function hexAddress(address: number): string {
  return hex(address, address > 0xffff ? 6 : 4);
}

export function formatSize(bytes: number): string {
  for (const [unit, size] of [
    ['GiB', 2 ** 30],
    ['MiB', 2 ** 20],
    ['KiB', 2 ** 10],
  ] as const) {
    if (bytes >= size && (bytes % (size / 4) === 0 || size > 2 ** 20))
      return `${Number((bytes / size).toFixed(2))} ${unit}`;
  }
  return plural(bytes, 'byte');
}

/** "1 track", "1,024 tracks". */
export function plural(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}
