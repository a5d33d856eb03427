// Our frames beside those that uCON64 was recorded sending, and its uploads on our virtual copiers.
import { describe, expect, it } from 'vitest';
import { Transcript } from '../../../src/jobs/transfer/transcript.js';
import { CardMap, DriveMap, StandIn } from '../../link/stand-in.js';
import { bundled } from '../../support/bundled.js';
import { fileOf } from '../../support/files.js';
import { lacksShared } from '../../support/needs.js';
import { ffeFile, KIB, noiseInes, same } from '../../support/nes-files.js';
import { fill, noiseRom, reference, referenceJson, sha1 } from '../../support/ucon64.js';

const cable = await bundled('src/jobs/transfer/index.ts');

const send = (file) => cable.sendGame(fileOf('game', file));
const driveWith = (options, save = []) => {
  const map = new DriveMap(options);
  map.saveRam.set(save);
  return map;
};

function cardWithState() {
  const [card, state] = [new CardMap({ phase: 1 }), reference('state.rts')];
  card.scratch.set(state.subarray(0x100, 0x168), 0x840);
  card.workRam.set(state.subarray(0x200, 0x1200), 0x6000);
  card.workRam.set(state.subarray(0x1200, 0x3200), 0);
  card.workRam.set(state.subarray(0x3200, 0x5200), 0x4000);
  card.chr.set(state.subarray(0x5200), 0x2000);
  return card;
}

const UPLOADS = {
  nrom256: () => reference('nrom256.ffe'),
  cnrom: () => reference('cnrom.ffe'),
  unrom: () => reference('unrom.ffe'),
  counted: () => reference('counted.ffe'),
  m6trainer: () => ffeFile([0x40], noiseInes(6, 128, 0, 4).subarray(16)),
  '512k': () => ffeFile([0xb0, 0x20], fill(512 * KIB, 4)),
};

const saveBody = () => reference('save32.sav').subarray(512);
const show = ({ command, address, dataHex }) => `${command} ${address.toString(16)}=${dataHex ?? ''}`;

describe.skipIf(lacksShared('data/ucon64'))("without verifying, our frames contain uCON64's", () => {
  it.each([
    // the transcript, our transfer, the copier, what we send besides reads, and the file that must come of it
    ['smd-rom-upload', () => send(reference('md128.smd')), () => driveWith(), []],
    ['smd-rom-upload', () => send(reference('MD128X0.000')), () => driveWith(), []],
    ['smd-rom-upload-129-pages', () => send(noiseRom(2113536)), () => driveWith({ pages: 192 }), []],
    [
      'smd-rom-dump',
      () => cable.dumpCartridge({ format: 'smd' }),
      () => driveWith({ cartridge: reference('md128.smd').subarray(512), sizes: [0, 1] }),
      [],
      'md128.smd',
    ],
    ['smd-sram-download', () => cable.getSave(), () => driveWith({}, saveBody()), ['0 2001=00'], 'save32.sav'],
    [
      'smd-sram-upload',
      () => cable.putSave(fileOf('a.sav', reference('save32.sav')), { keep() {} }),
      () => driveWith(),
      ['0 2001=00', '0 2001=04', '0 2001=00'],
    ],
    ...Object.entries(UPLOADS).map(([name, file]) => [
      `smc-upload-${name}`,
      () => send(file()),
      () => new CardMap(),
      [],
    ]),
    ['smc-rts-download', () => cable.getState(), cardWithState, ['5 4='], 'state.rts'],
    ['smc-rts-upload', () => cable.putState(fileOf('a.rts', reference('state.rts'))), cardWithState, ['5 4=']],
  ])('%s', async (name, plan, copier, extraWrites, file = undefined) => {
    const transcript = new Transcript(sha1);
    const result = await cable.transfer(new StandIn(copier()), plan(), { verify: false, onFrame: transcript.add });

    const missing = referenceJson(`transcripts/${name}.json`).map((frame) => JSON.stringify(frame));
    const extra = JSON.parse(String(transcript)).filter(
      (frame) => JSON.stringify(frame) !== missing[0] || !missing.shift(),
    );
    expect(missing).toEqual([]);
    expect(extra.filter(({ command }) => command !== 1).map(show)).toEqual(extraWrites);
    if (file) expect(same(result.bytes, reference(file))).toBe(true);
  });
});

/** Another tool's author at work: the three registers, polled as uCON64 polls them, and none of our protocol. */
function replay(port, name, file) {
  let control = 4;
  const awaitReady = () => {
    for (let polls = 0; polls < 65536 && !(port.readStatus() & 0x80); ) polls++;
  };
  const blocks = new Map();
  for (let at = 0; at < file.length; at += at < 1024 ? 512 : 0x2000) {
    for (const start of [at, at - 512]) {
      for (const size of [512, 0x2000, 0x4000]) {
        const block = file.subarray(Math.max(0, start), start + size);
        blocks.set(sha1(block), block);
      }
    }
  }
  for (const frame of referenceJson(`transcripts/${name}.json`)) {
    const { command, address, length, dataHex, dataSha1 } = frame;
    const header = [0xd5, 0xaa, 0x96, command, address & 0xff, address >> 8, length & 0xff, length >> 8];
    const data =
      length === 0 ? [] : [...(dataSha1 ? blocks.get(dataSha1) : Buffer.from(dataHex, 'hex')), frame.dataChecksum];
    for (const byte of [...header, frame.headerChecksum, ...data]) {
      awaitReady();
      port.writeData(byte);
      control ^= 1;
      port.writeControl(control);
      awaitReady();
    }
  }
}

// test/devices replays every recorded session on the firmware itself. These go through the exported port.
describe.skipIf(lacksShared('data/ucon64'))("uCON64's uploads, through the virtual port", () => {
  it('load a Mega Drive game, and start it', () => {
    const port = new cable.VirtualPort({ device: 'smd' });
    replay(port, 'smd-rom-upload', reference('md128.smd'));
    const { board } = port.settle().machine;
    expect([board.mode, same(board.dram.subarray(0, 128 * KIB), reference('md128.smd').subarray(512))]).toEqual([
      '68000-game',
      true,
    ]);
  });

  it('load a Famicom game, and start it', () => {
    const port = new cable.VirtualPort({ device: 'smc' });
    const file = reference('cnrom.ffe');
    replay(port, 'smc-upload-cnrom', file);
    const { card } = port.settle().machine;
    // The game is noise, so it is caught at its first instruction.
    while (card.banking.map !== 'play' && port.microseconds < 10e6) port.wait(1);
    const [prg, chr] = [file.subarray(512, 512 + 32 * KIB), file.subarray(512 + 32 * KIB)];
    expect([
      card.banking.map,
      same(card.prg.subarray(0x18000, 0x1fffa), prg.subarray(0, -6)),
      same(card.chr.subarray(0, 32 * KIB), chr),
    ]).toEqual(['play', true, true]);
  });
});
