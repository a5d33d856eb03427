/**
 * A PC's parallel port: its three registers, as software sees them, and the time. Nothing is inverted on the way.
 * Every limit in the protocol is measured on this clock, so a modelled copier is given its own time, not the host's.
 */
export interface Port {
  writeData(byte: number): void;
  /** Bit 7 is set while the copier can take a byte. While it is clear, bits 3-6 may hold a nibble for the PC. */
  readStatus(): number;
  /** Bit 0 is the strobe. Each change of it offers a byte, or takes a nibble. */
  writeControl(bits: number): void;
  readControl(): number;
  /** Since any fixed moment. It must move while the status is polled. */
  readonly microseconds: number;
  /** Lets at least this much time pass. */
  wait(microseconds: number): void | Promise<void>;
}

export const STATUS_READY = 0x80;
export const STATUS_NIBBLE_SHIFT = 3;

export const CONTROL_STROBE = 0x01;
/** The printer's /INIT line, which is kept high. */
export const CONTROL_IDLE = 0x04;

export const MILLISECOND = 1000;
