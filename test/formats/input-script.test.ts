import { expect, it } from 'vitest';
import { BUTTONS } from '../../src/chips/common/system.js';
import { readInputScript, writeInputScript } from '../../src/formats/input-script.js';
import { fileOf } from '../support/files.js';
import { survivesMutation } from '../support/mutate.js';

const SCRIPT = '# Café\n120-180 right a\n60 start # tap\n200-200 pad2 1+2\n300 reset\n400 red\n500 disk 2\n600 eject\n';
const STEPS = [
  { kind: 'press', pad: 0, buttons: BUTTONS.start, first: 60, last: 63, line: 3 },
  { kind: 'press', pad: 0, buttons: BUTTONS.right | BUTTONS.a, first: 120, last: 180, line: 2 },
  { kind: 'press', pad: 1, buttons: BUTTONS.b | BUTTONS.c, first: 200, last: 200, line: 4 },
  { kind: 'reset', first: 300, last: 300, line: 5 },
  { kind: 'red', first: 400, last: 403, line: 6 },
  { kind: 'disk', disk: 1, first: 500, last: 500, line: 7 },
  { kind: 'disk', disk: undefined, first: 600, last: 600, line: 8 },
];
const read = (contents) => readInputScript(fileOf('keys.txt', contents)).steps;

it.each([
  ['as it is', SCRIPT],
  ['with a byte-order mark', `\ufeff${SCRIPT}`],
  ['in UTF-16', Buffer.from(`\ufeff${SCRIPT}`, 'utf16le')],
  ['in big-endian UTF-16 with no mark', Buffer.from(SCRIPT, 'utf16le').swap16()],
  ['in a Windows code page', Buffer.from(SCRIPT, 'latin1')],
  ['with CRLF and a closing Ctrl-Z', `${SCRIPT.replaceAll('\n', '\r\n')}\x1a`],
  ['with CR alone', SCRIPT.replaceAll('\n', '\r')],
  ['in capitals', SCRIPT.toUpperCase()],
  ['with tabs and no-break spaces', SCRIPT.replaceAll(' ', '\t\u00a0 ').replaceAll('-', ' \u2013 ')],
])('reads a script %s', (_, contents) => {
  expect(read(contents)).toEqual(STEPS);
});

it.each([
  ['start', /line 2: "start" does not start with a frame/],
  ['5 jump', /line 2: there is no button "jump". The buttons are /],
  ['5 constructor', /there is no button/],
  ['5', /nothing follows the frame/],
  ['9-5 a', /ends before it begins/],
  ['5-9 reset', /happens at one frame/],
  ['5 disk 0', /names no disk/],
  ['99999999999 a', /too late/],
  ['version 2', /later Cartwright/],
])('names the line and the cause for "%s"', (line, message) => {
  expect(() => read(`1 a\n${line}`)).toThrow(message);
});

it('writes exact ranges under its version', () => {
  expect(writeInputScript(STEPS, true)).toBe(
    'version 1\n60-63 start\n120-180 right a\n200-200 pad2 1 2\n300 reset\n400-403 red\n500 disk 2\n600 eject\n',
  );
});

it('survives mutation', () => {
  survivesMutation(Buffer.from(SCRIPT), read);
});
