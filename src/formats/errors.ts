/** The call or the input is unusable. The message names the file, the cause and, where there is one, the way out. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    /** The file or option at fault. */
    readonly file: string,
    readonly problem: string,
    readonly fix?: string,
  ) {
    super(`${file}: ${problem}.${fix ? ` ${fix}.` : ''}`);
  }
}
