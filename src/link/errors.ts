export type LinkFault =
  | 'no-answer'
  | 'not-listening'
  | 'stuck-busy'
  | 'unreliable'
  | 'bad-line'
  | 'mismatch'
  | 'unstable'
  | 'no-cartridge'
  | 'no-game'
  | 'not-obeyed'
  | 'port-lost';

/** A transfer failed. docs/cable.md has a row for each `code`. */
export class LinkError extends Error {
  override readonly name = 'LinkError';

  constructor(
    readonly code: LinkFault,
    problem: string,
    fix: string,
  ) {
    super(`${problem}. ${fix}.`);
  }
}
