/** The overlay and the music, added to what the board shows of itself. */
import { formatTime, SECTOR_FRAMES } from '../../formats/cd/sector.js';
import type { DeviceView, RegisterView } from '../device.js';
import type { MegaSdCartridge } from './cartridge.js';
import type { Firmware } from './firmware.js';
import { commandName, OVERLAY_END, OVERLAY_KEY, OVERLAY_START } from './protocol.js';

export function viewOfMegaSd({ board, overlay }: MegaSdCartridge): DeviceView {
  const { windows, registers } = board.view();
  const { open, commandWord, result, firmware } = overlay;
  const { volume, fading } = firmware.player;
  const running = `busy with ${commandName(commandWord >> 8) ?? 'an unknown command'}`;
  const own: RegisterView[] = [
    { name: 'Overlay', value: open ? OVERLAY_KEY : 0, meaning: open ? 'open' : 'closed' },
    { name: 'Command', value: commandWord, meaning: commandWord ? running : 'idle' },
    { name: 'Result', value: result, meaning: 'from the last command that answered' },
    { name: 'Track', value: firmware.track, meaning: describeMusic(firmware) },
    { name: 'Volume', value: volume, meaning: fading ? 'fading out' : `${Math.round(volume / 2.55)}%` },
  ];
  const window = { bus: 'CPU', start: OVERLAY_START, size: OVERLAY_END - OVERLAY_START, memory: 'overlay' };
  return { windows: open ? [...windows, window] : windows, registers: [...own, ...registers] };
}

function describeMusic({ player, disc, track, wavPath }: Firmware): string {
  if (player.status === 'stopped') return 'stopped';
  const sector = Math.floor(player.position / SECTOR_FRAMES);
  const heard = wavPath ? undefined : disc?.trackAt(sector);
  const time = formatTime(Math.max(0, sector - (heard?.start ?? 0)));
  const what = wavPath || `track ${heard?.number ?? track}`;
  return `${what}, ${player.status} at ${time}, ${player.looping ? 'looped' : 'once'}`;
}
