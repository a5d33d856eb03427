/** The device as the console sees it now: which bank sits in which slot, and the registers in words. */
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { MappedWindow } from '../../devices/device.js';
import { hex } from '../../formats/numbers.js';
import { roughSize } from '../ui/files.js';
import { Card } from '../ui/parts.js';
import { usePlayer } from './player.js';

const HUES = 6;
/** More banks than this are too narrow to draw one by one. */
const MOST_CELLS = 32;

function Bus({ name, windows, memories }: { name: string; windows: MappedWindow[]; memories: string[] }): JSX.Element {
  const end = Math.max(...windows.map(({ start, size }) => start + size));
  const digits = end > 0x10000 ? 6 : 4;
  const hue = ({ memory }: MappedWindow): string => `hue-${memories.indexOf(memory) % HUES}`;
  const percent = (part: number, whole: number): string => `${(part / whole) * 100}%`;
  return (
    <div class="bus">
      <h3 class="eyebrow">{name} bus</h3>
      <div class="space" aria-hidden="true">
        {windows.map((window) => (
          <span
            key={window.start}
            class={hue(window)}
            style={{ left: percent(window.start, end), width: percent(window.size, end) }}
          >
            {window.bank}
          </span>
        ))}
      </div>
      <ul>
        {windows
          .toSorted((a, b) => a.start - b.start)
          .map((window) => {
            const { start, size, memory, bank, banks = 1 } = window;
            return (
              <li key={start} class={hue(window)}>
                <span class="mono faint">${hex(start, digits)}</span>
                <span class="memory">{memory}</span>
                {bank === undefined ? (
                  <span class="faint size">{roughSize(size)}</span>
                ) : (
                  <>
                    <span class="banks" style={{ '--cells': banks <= MOST_CELLS ? banks : 1 }}>
                      <i style={{ left: percent(bank, banks), width: percent(1, banks) }} />
                    </span>
                    <span class="mono bank" title={`Bank ${bank} of ${banks}, each ${roughSize(size)}`}>
                      {bank}
                      <span class="faint">/{banks}</span>
                    </span>
                  </>
                )}
              </li>
            );
          })}
      </ul>
    </div>
  );
}

export function DeviceMap(): JSX.Element | null {
  const view = usePlayer(({ status }) => status?.view);
  // A memory keeps its colour while others come and go.
  const met = useMemo(() => new Set<string>(), []);
  if (!view) return null;
  const { windows, registers } = view;
  const buses = [...new Set(windows.map(({ bus }) => bus))];
  for (const { memory } of windows) met.add(memory);
  const memories = [...met];
  return (
    <>
      {registers.length > 0 && (
        <Card title="Registers">
          <ul class="registers">
            {registers.map(({ name, value, meaning }) => (
              <li key={name}>
                <span>{name}</span>
                <code>${hex(value, value > 0xff ? 4 : 2)}</code>
                <span class="faint">{meaning}</span>
              </li>
            ))}
          </ul>
        </Card>
      )}
      <Card title="Memory map">
        {buses.map((bus) => (
          <Bus key={bus} name={bus} windows={windows.filter((window) => window.bus === bus)} memories={memories} />
        ))}
      </Card>
    </>
  );
}
