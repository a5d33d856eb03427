/** The MD+ commands of a run, kept so that an hour of play still draws quickly. */
import type { TraceEvent } from '../../devices/device.js';

const MOST_COMMANDS = 2000;
/** A command sent again within this many frames, as a game's polling is, lengthens the last one of its kind. */
const REPEAT_FRAMES = 30;

export interface Command {
  readonly frame: number;
  readonly lastFrame: number;
  readonly times: number;
  readonly pc: number;
  readonly name: string;
  /** The command's number and its parameter, as they were written to the port. */
  readonly word: number;
  readonly track?: number;
  readonly problem?: string;
}

function commandOf({ frame, pc, name, command, parameter, track, problem }: TraceEvent): Command {
  return {
    frame,
    lastFrame: frame,
    times: 1,
    pc,
    name: String(name),
    word: (Number(command) << 8) | Number(parameter),
    track: typeof track === 'number' ? track : undefined,
    problem: typeof problem === 'string' ? problem : undefined,
  };
}

/** `now` may lie before some of `known`, where a snapshot has been loaded. */
export function withCommands(known: readonly Command[], events: readonly TraceEvent[], now: number): Command[] {
  const commands = known
    .filter(({ frame }) => frame <= now)
    .map((command) => (command.lastFrame > now ? { ...command, lastFrame: now } : command));
  for (const next of events.map(commandOf)) {
    const at = next.track === undefined ? commands.findLastIndex(({ name }) => name === next.name) : -1;
    const last = commands[at];
    if (last?.word === next.word && next.frame - last.lastFrame <= REPEAT_FRAMES && last.problem === next.problem) {
      commands[at] = { ...last, lastFrame: next.frame, times: last.times + 1 };
    } else commands.push(next);
  }
  return commands.slice(-MOST_COMMANDS);
}

export interface Stretch {
  readonly track: number;
  readonly from: number;
  readonly to: number;
}

/** From each request for a track, or each resume, to the next request or pause. */
export function stretchesOf(commands: readonly Command[], now: number): Stretch[] {
  const stretches: Stretch[] = [];
  let track: number | undefined;
  let from: number | undefined;
  const endAt = (to: number): void => {
    if (track !== undefined && from !== undefined) stretches.push({ track, from, to });
    from = undefined;
  };
  for (const command of commands) {
    if (command.name === 'resume') from ??= command.frame;
    else if (command.name.startsWith('play') || command.name === 'pause') endAt(command.frame);
    if (!command.name.startsWith('play')) continue;
    track = command.problem ? undefined : command.track;
    from = command.frame;
  }
  endAt(now);
  return stretches;
}
