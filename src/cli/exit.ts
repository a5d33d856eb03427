/** How a command ends. */
import { InputError } from '../formats/errors.js';
import { asTyped } from './inputs.js';
import { PathError } from './system-error.js';
import { printJson, say } from './terminal.js';

export const EXIT = { done: 0, fault: 1, unusable: 2 } as const;

/** The worst status so far stands. */
export function exitWith(status: number): void {
  process.exitCode = Math.max(Number(process.exitCode ?? EXIT.done), status);
}

/** An `InputError` as plain data, which can cross from a worker and go into JSON. */
export interface Failure {
  readonly file: string;
  readonly error: string;
}

/** `path`: how the user would name the file that was being worked on. */
export function failureOf(error: InputError, path = error.file): Failure {
  const isAboutPath = path === error.file || path.endsWith(`/${error.file}`) || path.endsWith(`\\${error.file}`);
  return {
    file: path,
    error: isAboutPath ? new InputError(path, error.problem, error.fix).message : `${path}: ${error.message}`,
  };
}

export function reportFailure(failure: Failure, json: boolean | undefined): void {
  say(`cartwright: ${failure.error}`);
  if (json) printJson(failure);
  exitWith(EXIT.unusable);
}

export function failWith(error: unknown, json: boolean): void {
  if (error instanceof InputError) {
    const file = error instanceof PathError ? error.file : asTyped(error.file);
    reportFailure(failureOf(new InputError(file, error.problem, error.fix)), json);
    return;
  }
  say('cartwright: this is a fault in Cartwright itself. Please report it, with the input and these lines:');
  for (const line of String(error instanceof Error ? error.stack : error).split('\n')) say(line);
  exitWith(EXIT.unusable);
}
