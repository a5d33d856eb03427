import { expect, test } from 'vitest';
import { stretchesOf, withCommands } from '../../src/web/play/commands.js';

const sent = (frame, command, name, more = {}) => ({
  frame,
  pc: 0x200,
  event: 'command',
  command,
  name,
  parameter: more.track ?? 0,
  ...more,
});

test('an hour of polling is one entry, and does not push the music out of the timeline', () => {
  const polls = Array.from({ length: 216_000 }, (_, frame) => sent(frame + 2, 0x16, 'status'));
  const commands = withCommands([], [sent(1, 0x12, 'play-looped', { track: 3 }), ...polls], 216_001);
  expect(commands).toMatchObject([
    { word: 0x1203, track: 3 },
    { word: 0x1600, frame: 2, lastFrame: 216_001, times: 216_000 },
  ]);
});

test('a track is shown from its request or resume to the next request or pause', () => {
  const events = [
    sent(10, 0x12, 'play-looped', { track: 2 }),
    sent(50, 0x15, 'volume'),
    sent(100, 0x13, 'pause'),
    sent(200, 0x14, 'resume'),
    sent(300, 0x11, 'play', { track: 9, problem: 'there is no such track' }),
    sent(400, 0x11, 'play', { track: 1 }),
  ];
  const commands = withCommands([], events, 500);
  expect(stretchesOf(commands, 500)).toEqual([
    { track: 2, from: 10, to: 100 },
    { track: 2, from: 200, to: 300 },
    { track: 1, from: 400, to: 500 },
  ]);
  // A snapshot of frame 60 is loaded.
  expect(stretchesOf(withCommands(commands, [], 60), 60)).toEqual([{ track: 2, from: 10, to: 60 }]);
});
