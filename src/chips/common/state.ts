/**
 * Snapshots. Each part names its fields once, in `sync`, and that one pass serves for both saving and loading:
 *
 *     sync(state: State): void {
 *       this.counter = state.number('counter', this.counter);
 *       state.array('ram', this.ram);
 *       state.part('timer', this.timer);
 *       if (state.loading) this.remap();
 *     }
 *
 * Field names are a stored format. Caches and page tables are left out, and rebuilt when loading.
 * Snapshots are taken between frames.
 */
export interface Stateful {
  sync(state: State): void;
}

export type StateArray = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float64Array;

export type StateValue = number | boolean | string | Uint8Array;

/** Fields by dotted path. Arrays are held as their little-endian bytes. */
export type StateFields = Map<string, StateValue>;

export class StateMismatch extends Error {}

export class State {
  private constructor(
    readonly loading: boolean,
    private readonly fields: StateFields,
    private readonly prefix: string,
  ) {}

  static save(root: Stateful): StateFields {
    const fields: StateFields = new Map();
    root.sync(new State(false, fields, ''));
    return fields;
  }

  /** Throws `StateMismatch`, with `root` as it was, if the fields do not fit it. */
  static load(root: Stateful, fields: StateFields): void {
    const before = State.save(root);
    try {
      root.sync(new State(true, fields, ''));
    } catch (error) {
      root.sync(new State(true, before, ''));
      throw error;
    }
  }

  number(name: string, value: number): number {
    return this.scalar(name, value);
  }

  flag(name: string, value: boolean): boolean {
    return this.scalar(name, value);
  }

  text<T extends string>(name: string, value: T): T {
    return this.scalar(name, value);
  }

  /** An array of fixed length, loaded in place. */
  array(name: string, array: StateArray): void {
    const view = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    const stored = this.bytes(name, view);
    if (stored.length !== view.length) throw new StateMismatch(`${this.prefix}${name} has another size`);
    if (this.loading) view.set(stored);
  }

  /** Bytes whose length may vary. */
  bytes(name: string, value: Uint8Array): Uint8Array {
    if (!this.loading) {
      this.store(name, new Uint8Array(value));
      return value;
    }
    const stored = this.fields.get(this.prefix + name);
    if (!(stored instanceof Uint8Array)) throw new StateMismatch(`${this.prefix}${name} is missing`);
    return stored.slice();
  }

  part(name: string, part: Stateful): void {
    part.sync(new State(this.loading, this.fields, `${this.prefix}${name}.`));
  }

  private scalar<T extends number | boolean | string>(name: string, value: T): T {
    if (!this.loading) {
      this.store(name, value);
      return value;
    }
    const stored = this.fields.get(this.prefix + name);
    if (typeof stored !== typeof value) throw new StateMismatch(`${this.prefix}${name} is missing`);
    return stored as T;
  }

  private store(name: string, value: StateValue): void {
    const path = this.prefix + name;
    if (this.fields.has(path)) throw new Error(`the snapshot field ${path} is named twice`);
    this.fields.set(path, value);
  }
}
