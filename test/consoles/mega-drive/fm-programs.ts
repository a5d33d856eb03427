// Register-level programs for the YM2612. A step is [register, value], with 100h added for channels 4-6, or a number
// of frames to wait.
import { program } from './programs.js';

const SLOTS = [0, 8, 4, 12];
const at = (channel) => (channel % 3) + (channel >= 3 ? 0x100 : 0);
const key = (channel, operators) => [[0x28, (operators << 4) | (channel % 3) | (channel >= 3 ? 4 : 0)]];
const pitch = (register, block, number) => [
  [register + 4, (block << 3) | (number >> 8)],
  [register, number & 0xff],
];
const MUTE = { level: 127 };

function voice(
  { channel = 0, algorithm = 7, feedback = 0, pan = 3, ams = 0, pms = 0, block = 4, number = 1083 },
  operators,
) {
  const steps = SLOTS.flatMap((slot, index) => {
    const { detune = 0, multiple = 1, level = 0, scaling = 0, attack = 31, am = 0, ...rest } = operators[index] ?? MUTE;
    const { decay = 0, sustainRate = 0, sustain = 0, release = 15, ssg = 0 } = rest;
    const values = [(detune << 4) | multiple, level, (scaling << 6) | attack, (am << 7) | decay, sustainRate];
    return [...values, (sustain << 4) | release, ssg].map((value, row) => [
      0x30 + row * 16 + slot + at(channel),
      value,
    ]);
  });
  return [
    ...steps,
    [0xb0 + at(channel), (feedback << 3) | algorithm],
    [0xb4 + at(channel), (pan << 6) | (ams << 4) | pms],
    ...pitch(0xa0 + at(channel), block, number),
  ];
}

const note = (settings, operators, before = []) => [
  ...voice(settings, operators),
  1,
  ...before,
  ...key(settings.channel ?? 0, 15),
  28,
  ...key(settings.channel ?? 0, 0),
];
const each = (values, make) => Object.fromEntries(values.map(make));
const EIGHT = [0, 1, 2, 3, 4, 5, 6, 7];
const STACK = [
  { multiple: 1, level: 28 },
  { multiple: 2, level: 24 },
  { multiple: 3, level: 26 },
  { multiple: 1, level: 14 },
];

export const FM_PROGRAMS = {
  ...each(EIGHT, (algorithm) => [`algorithm ${algorithm}`, note({ algorithm, block: 3 }, STACK)]),
  ...each([2, 4, 5], (feedback) => [`feedback ${feedback}`, note({ feedback, block: 3 }, [{ level: 4 }])]),
  'attack, decay, sustain and release': note({}, [{ attack: 9, decay: 12, sustain: 3, sustainRate: 5, release: 5 }]),
  'fast envelope': note({}, [{ attack: 20, decay: 24, sustain: 4, sustainRate: 9, release: 7 }]),
  'rate scaling': note({ block: 6 }, [{ scaling: 3, attack: 1, decay: 1, sustain: 15, release: 1, multiple: 0 }]),
  detune: note({ block: 6 }, [
    { detune: 3, level: 10 },
    { detune: 6, level: 10 },
  ]),
  'clipped sum of carriers': note({}, [{}, {}, {}, { multiple: 2 }]),
  'quiet note, through the gap in the converter': note({}, [{ level: 48 }]),
  'channel 5 on the left alone': note({ channel: 4, pan: 2 }, [{}]),
  ...each([1, 2, 3], (ams) => [`tremolo ${ams}`, note({ ams }, [{ am: 1 }], [[0x22, 7 + ams]])]),
  'tremolo depth with the LFO off': note({ ams: 3 }, [{ am: 1 }]),
  // Against a steady tone of the same pitch, vibrato shows as beats.
  ...each([1, 3, 5, 7], (pms) => [
    `vibrato ${pms}`,
    [
      ...voice({ channel: 1, block: 8 - Math.max(pms, 3) }, [{ level: 4 }]),
      ...note({ pms, block: 8 - Math.max(pms, 3) }, [{}], [[0x22, 8], ...key(1, 15)]),
    ],
  ]),
  ...each(EIGHT, (shape) => [
    `SSG-EG ${shape + 8}`,
    note({}, [{ decay: 15, sustain: 15, release: 4, ssg: shape + 8 }]),
  ]),
  "channel 3's separate frequencies": note(
    { channel: 2, block: 2 },
    [{ level: 8 }, { level: 14 }, { level: 20 }, { level: 26 }],
    [[0x27, 0x40], ...pitch(0xa9, 3, 1083), ...pitch(0xaa, 5, 1083), ...pitch(0xa8, 6, 1083)],
  ),
  'CSM keying by timer A': [
    ...voice({ channel: 2 }, [{ release: 11 }]),
    ...pitch(0xa9, 5, 1083),
    1,
    [0x24, 0xa0],
    [0x27, 0x81],
    28,
    [0x27, 0x00],
  ],
  'DAC in place of channel 6': [
    ...note({ channel: 5 }, [{}]).slice(0, -2),
    8,
    [0x2b, 0x80],
    ...Array.from({ length: 1500 }, (_, index) => [0x2a, 128 + Math.round(100 * Math.sin(index / 3))]),
    [0x2a, 0x80],
    8,
    [0x2b, 0],
  ],
};

/** The 68000 plays the steps itself, from the third vertical blank on. */
export function fmRom(steps) {
  const words = [3, ...steps].flatMap((step) => (typeof step === 'number' ? [0x8000, step - 1] : step));
  return program(`
    takeZ80
    lea steps(pc), a2
    lea 0xA04000, a3
next:
    movem.w (a2)+, d0-d1
    tst.w d0
    beq rom_end
    bpl.s write
wait:
    awaitBlank
    dbra d1, wait
    bra.s next
write:
    tst.b (a3)
    bmi.s write
    move.w d0, d2
    lsr.w #7, d2
    and.w #2, d2
    move.b d0, (a3,d2.w)
    delay 3
    move.b d1, 1(a3,d2.w)
    delay 16
    bra.s next
steps:
    .word ${words.join(',')}, 0, 0`);
}
