import type { State, Stateful } from '../../chips/common/state.js';
import { type Ppu, PpuRegister } from '../../chips/nes-ppu/ppu.js';
import type { PpuWatcher } from './slot.js';
import type { Timing } from './timing.js';

/** The PPU as the CPU meets it: left behind until it is touched or its /NMI could move, then run up to that dot. */
export class PpuPort implements Stateful {
  /** The cycle at whose start the PPU must next be caught up. */
  due = 0;

  /** The master clock that the PPU has reached. */
  private reached: number;
  /** Before this cycle $2002 can be read with no catching up. */
  private statusSteadyUntil = 0;
  private watcher: PpuWatcher | undefined = undefined;
  private running = false;
  private readonly cycleClocks: number;
  private readonly dotClocks: number;

  constructor(
    private readonly ppu: Ppu,
    timing: Timing,
  ) {
    this.cycleClocks = timing.cycleClocks;
    this.dotClocks = timing.dotClocks;
    // How the two chips line up at power-on is chance. Here the PPU starts a dot into the first cycle, number 1.
    this.reached = timing.cycleClocks + timing.dotClocks;
  }

  watch(watcher: PpuWatcher | undefined): void {
    this.watcher = watcher;
    this.ppu.bus.watcher = watcher;
    this.due = 0;
  }

  /** Runs up to the start of `cycle`, and works out when that is next needed. */
  catchUp(cycle: number): void {
    this.runTo(cycle * this.cycleClocks);
    let dots = this.ppu.dotsOfSteadyVblank();
    // Addresses come two dots apart, but for one more in each line and one for a $2007 access under way.
    if (this.watcher) dots = Math.min(dots, Math.max(0, Math.floor(1.98 * this.watcher.addressesToIrq()) - 5));
    this.due = this.cycleAfter(dots) + 1;
  }

  /** Runs up to the moment in `cycle` when its access takes effect: one dot before its end. */
  reach(cycle: number): void {
    this.runTo((cycle + 1) * this.cycleClocks - this.dotClocks);
    if (this.watcher) this.due = 0;
  }

  /** Until when a read of `address` would only repeat the one in `cycle`, or 0. Only $2002 can be that quiet. */
  steadyUntil(address: number, cycle: number): number {
    const isStatus = (address & 0xe007) === 0x2000 + PpuRegister.Status;
    return isStatus && cycle < this.statusSteadyUntil && !this.ppu.vblank ? this.statusSteadyUntil : 0;
  }

  read(register: PpuRegister, cycle: number): number {
    const { ppu } = this;
    const nmi = ppu.nmi;
    let value: number;
    if (register === PpuRegister.Status && cycle < this.statusSteadyUntil) {
      value = ppu.read(register);
    } else {
      this.reach(cycle);
      const vblank = ppu.vblank;
      this.runTo((cycle + 1) * this.cycleClocks);
      value = ppu.read(register, vblank);
      this.statusSteadyUntil = register === PpuRegister.Status ? this.cycleAfter(ppu.dotsOfSteadyStatus()) : 0;
    }
    if (ppu.nmi !== nmi) this.due = 0;
    return value;
  }

  write(register: PpuRegister, value: number, cycle: number): void {
    if (!this.canStayBehind(register, cycle)) this.reach(cycle);
    this.ppu.write(register, value);
    this.statusSteadyUntil = 0;
    if (register === PpuRegister.Control) this.due = 0;
  }

  reset(cycle: number): void {
    this.reach(cycle);
    this.ppu.reset();
    this.forgetDeadlines();
  }

  rebase(cycles: number): void {
    this.reached -= cycles * this.cycleClocks;
    this.forgetDeadlines();
  }

  sync(state: State): void {
    this.reached = state.number('reached', this.reached);
    this.forgetDeadlines();
  }

  /** Half the writes that set the scroll are not felt until the line's end, so they need not cut it in pieces. */
  private canStayBehind(register: PpuRegister, cycle: number): boolean {
    const { ppu } = this;
    if (this.watcher || !ppu.writesOnlyT(register)) return false;
    this.runTo(Math.min(cycle * this.cycleClocks, this.reached + ppu.dotsOfDelay * this.dotClocks));
    return cycle < this.cycleAfter(ppu.dotsOfUnreadT());
  }

  private forgetDeadlines(): void {
    this.due = 0;
    this.statusSteadyUntil = 0;
  }

  /** The cycle in which the PPU runs the dot that follows the next `dots`. */
  private cycleAfter(dots: number): number {
    return ((this.reached + (dots + 1) * this.dotClocks - 1) / this.cycleClocks) | 0;
  }

  private runTo(clock: number): void {
    const dots = ((clock - this.reached) / this.dotClocks) | 0;
    // A cartridge that changes banks from within a fetch finds the PPU up to date already.
    if (dots <= 0 || this.running) return;
    this.reached += dots * this.dotClocks;
    this.running = true;
    this.ppu.run(dots);
    this.running = false;
  }
}
