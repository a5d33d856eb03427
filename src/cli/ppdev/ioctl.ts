/** ioctl(2), which Node lacks. koffi is an optional dependency, so it is looked for only when a real port is named. */
import { createRequire } from 'node:module';
import { getSystemErrorName } from 'node:util';
import { InputError } from '../../formats/errors.js';

/** Gives the error's name, such as ENOTTY, if it fails. */
export type Ioctl = (descriptor: number, request: number, argument: ArrayBufferView | null) => string | undefined;

/** As much of koffi as we use, so that the build does not need it either. */
interface Koffi {
  load(path: null): { func(declaration: string): (...values: Parameters<Ioctl>) => number };
  errno(): number;
}

function loadKoffi(port: string): Koffi {
  try {
    return createRequire(import.meta.url)('koffi');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const why = code === 'MODULE_NOT_FOUND' ? 'is not installed' : `does not load (${message.split('\n')[0]})`;
    const fix = 'Install Cartwright again with its optional dependencies: npm install --include=optional';
    throw new InputError(port, `a real port needs the package koffi, which ${why}`, fix);
  }
}

export function loadIoctl(port: string): Ioctl {
  const koffi = loadKoffi(port);
  // From the process rather than from libc's own handle, so that a preloaded library can stand in for the device.
  const ioctl = koffi.load(null).func('int ioctl(int descriptor, unsigned long request, void *argument)');
  return (descriptor, request, argument) =>
    ioctl(descriptor, request, argument) < 0 ? getSystemErrorName(-koffi.errno()) : undefined;
}
