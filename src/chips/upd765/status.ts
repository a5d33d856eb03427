/** The bits of the controller's status registers, by their data sheet's names. */

/** Main status. Bits 0-3 are the drives that are seeking. */
export const MSR = { request: 0x80, toCpu: 0x40, execution: 0x20, busy: 0x10 } as const;

/** The low three bits are the head and the drive. */
export const ST0 = { abnormal: 0x40, invalid: 0x80, afterReset: 0xc0, seekEnd: 0x20, equipmentCheck: 0x10 } as const;

export const ST1 = { endOfCylinder: 0x80, overrun: 0x10, noData: 0x04, notWritable: 0x02, missingMark: 0x01 } as const;

export const ST2 = { wrongCylinder: 0x10, badCylinder: 0x02 } as const;

/** A PC-AT controller has "ready" and "two-sided" tied high. */
export const ST3 = { writeProtected: 0x40, tiedHigh: 0x28, trackZero: 0x10 } as const;
