/** The pads: keyboard, gamepads and touch, and a picture of the keys that shows what is held. */
import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { ConsoleKind } from '../../chips/common/system.js';
import { type Binding, DIRECTIONS, gamepadButtons, LAYOUTS, withoutOpposites } from './layouts.js';
import { player } from './player.js';

/** By `KeyboardEvent.code`. Each is told of the press and of the release. */
const HOTKEYS: Readonly<Record<string, (down: boolean) => void>> = {
  KeyP: (down) => down && player.setPaused(!player.state.paused),
  Period: (down) => down && player.step(),
  KeyF: (down) => player.setFast(down),
  KeyR: (down) => player.hold('red', Number(down)),
};

/** Whether the focused control has a use of its own for the key. */
function belongsToPage({ target, code, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey || altKey) return true;
  if (!(target instanceof Element)) return false;
  if (target.closest('dialog, select, input[type=text], input[type=number]')) return true;
  if (code.startsWith('Arrow')) return target.matches('input, [role=tab]');
  return code === 'Enter' && target.matches('button, summary');
}

/** What each hand holds. Pad 1 is the keyboard, the screen and the first gamepad; pad 2 is the second gamepad. */
class Hands {
  private readonly held = { keys: 0, touch: 0, first: 0, second: 0 };

  constructor(private readonly onChange: (buttons: number) => void) {}

  set(hand: keyof Hands['held'], buttons: number): void {
    const { held } = this;
    if (held[hand] === buttons) return;
    held[hand] = buttons;
    const own = withoutOpposites(held.keys | held.touch | held.first);
    player.hold(0, own);
    player.hold(1, withoutOpposites(held.second));
    this.onChange(own);
  }

  press(hand: 'keys' | 'touch', bit: number, down: boolean): void {
    this.set(hand, down ? this.held[hand] | bit : this.held[hand] & ~bit);
  }
}

function listen(hands: Hands, bindings: readonly Binding[]): () => void {
  const listening = new AbortController();
  const { signal } = listening;
  const down = new Set<string>();
  const act = (code: string, isDown: boolean): void => {
    const binding = bindings.find((each) => each.code === code);
    if (binding) hands.press('keys', binding.bit, isDown);
    else HOTKEYS[code](isDown);
  };
  const press = (event: KeyboardEvent): void => {
    const { code, repeat } = event;
    if (belongsToPage(event) || !(code in HOTKEYS || bindings.some((each) => each.code === code))) return;
    event.preventDefault();
    down.add(code);
    if (!repeat || code === 'Period') act(code, true);
  };
  const release = ({ code }: { code: string }): void => {
    if (down.delete(code)) act(code, false);
  };
  // A key that is let go in another window would be held for ever.
  const releaseAll = (): void => {
    for (const code of down) release({ code });
  };
  addEventListener('keydown', press, { signal });
  addEventListener('keyup', release, { signal });
  addEventListener('blur', releaseAll, { signal });

  const setGamepads = (pads: readonly Gamepad[]): void => {
    for (const [index, hand] of (['first', 'second'] as const).entries()) {
      hands.set(hand, pads[index] ? gamepadButtons(pads[index], bindings) : 0);
    }
  };
  const poll = (): void => {
    if (signal.aborted) return;
    setGamepads(navigator.getGamepads?.().filter((pad) => pad !== null) ?? []);
    requestAnimationFrame(poll);
  };
  poll();
  return () => {
    listening.abort();
    releaseAll();
    setGamepads([]);
  };
}

interface KeyProps {
  readonly label: string;
  readonly class: string;
  readonly title?: string;
  readonly down: boolean;
  readonly children: JSX.Element | JSX.Element[] | string;
  onHold(down: boolean): void;
}

/** A button that is held, by pointer or by the space bar, rather than clicked. */
export function HeldButton({ label, down, onHold, children, ...rest }: KeyProps): JSX.Element {
  return (
    <button
      type="button"
      {...rest}
      aria-label={label}
      aria-pressed={down}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
        onHold(true);
      }}
      onLostPointerCapture={() => onHold(false)}
      onKeyDown={({ code }) => code === 'Space' && onHold(true)}
      onKeyUp={({ code }) => code === 'Space' && onHold(false)}
      onBlur={() => onHold(false)}
      onContextMenu={(event) => event.preventDefault()}
    >
      {children}
    </button>
  );
}

export function Pad({ console, active }: { console: ConsoleKind; active: boolean }): JSX.Element {
  const [held, setHeld] = useState(0);
  const hands = useMemo(() => new Hands(setHeld), []);
  useEffect(() => (active ? listen(hands, [...DIRECTIONS, ...LAYOUTS[console]]) : undefined), [console, active]);
  const key = ({ label, bit, cap }: Binding, named: boolean): JSX.Element => (
    <HeldButton
      key={label}
      class={`key ${named ? '' : label.toLowerCase()}`}
      label={label}
      title={`${label} is the ${cap} key`}
      down={(held & bit) !== 0}
      onHold={(down) => hands.press('touch', bit, down)}
    >
      {named ? [<b key="name">{label}</b>, <kbd key="cap">{cap}</kbd>] : cap}
    </HeldButton>
  );
  return (
    <fieldset class="pad" aria-label="Pad 1">
      <div class="rocker">{DIRECTIONS.map((binding) => key(binding, false))}</div>
      <div class="keys">{LAYOUTS[console].map((binding) => key(binding, true))}</div>
    </fieldset>
  );
}
