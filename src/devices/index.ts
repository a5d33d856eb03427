/** The `cartwright/devices` package: the device models, for an emulator to embed. */
export type { Device, DeviceView, Load, Machine, StartOptions } from './device.js';
export { DEVICES } from './list.js';
