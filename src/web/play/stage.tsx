/** The screen, and the controls that belong to the emulator rather than to the game. */
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Picture } from '../../chips/common/system.js';
import { plural } from '../../formats/numbers.js';
import { asFile, download } from '../download.js';
import { Button, ProblemNote } from '../ui/parts.js';
import { paint } from './paint.js';
import { player, usePlayer } from './player.js';

/** Paints each new picture at the display's own pace, and again whenever the canvas changes size. */
function keepPainted(canvas: HTMLCanvasElement): () => void {
  let painted: Picture | undefined;
  const resizing = new ResizeObserver(() => {
    painted = undefined;
  });
  resizing.observe(canvas);
  let request = requestAnimationFrame(function next() {
    const picture = player.advancePicture();
    if (picture && picture !== painted) {
      canvas.style.setProperty('--aspect', String((picture.width * picture.pixelAspect) / picture.height));
      paint(canvas, picture);
    }
    canvas.classList.toggle('painted', picture !== undefined);
    painted = picture;
    request = requestAnimationFrame(next);
  });
  return () => {
    cancelAnimationFrame(request);
    resizing.disconnect();
  };
}

function Readout(): JSX.Element | null {
  const { status, started, paused } = usePlayer((state) => state);
  if (!status || !started) return null;
  const { frame, rate, cost, underruns } = status;
  const detail = `A frame takes ${cost.toFixed(1)} ms. Sound has run dry ${plural(underruns, 'time')}.`;
  return (
    <span
      class="readout"
      title={detail}
      data-frame={frame}
      data-cost={cost}
      data-full-rate={started.frameRate}
      data-underruns={underruns}
    >
      frame {frame}
      <span>{paused ? 'paused' : `${Math.round(rate || started.frameRate)} fps`}</span>
    </span>
  );
}

function Volume(): JSX.Element {
  const volume = usePlayer((state) => state.volume);
  const muted = usePlayer((state) => state.muted);
  return (
    <>
      <Button
        bare
        icon={muted ? 'muted' : 'sound'}
        label="Mute"
        pressed={muted}
        onClick={() => player.setVolume(volume, !muted)}
      />
      <input
        type="range"
        aria-label="Volume"
        min={0}
        max={1}
        step={0.05}
        value={volume}
        onInput={(event) => player.setVolume(event.currentTarget.valueAsNumber, false)}
      />
    </>
  );
}

const SPEAKER_NOTES = {
  on: '',
  waiting: 'Click or press a key for sound',
  unavailable: 'This browser gives the page no sound',
};

export function Stage({ visible, children }: { visible: boolean; children: ComponentChildren }): JSX.Element {
  const screen = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const on = usePlayer(({ started }) => started !== undefined);
  const paused = usePlayer((state) => state.paused);
  const fast = usePlayer((state) => state.fast);
  const problem = usePlayer((state) => state.problem);
  const speakerNote = SPEAKER_NOTES[usePlayer((state) => state.speaker)];
  useEffect(() => (visible && canvas.current ? keepPainted(canvas.current) : undefined), [visible]);

  const screenshot = async (): Promise<void> => download(asFile(await player.screenshot()));
  const off = { bare: true, disabled: !on };
  return (
    <section class="stage" aria-label="The console">
      <div class="screen" ref={screen}>
        <canvas ref={canvas} tabIndex={0} aria-label="The game. While it has the focus, every key is the pad's." />
        <ProblemNote problem={problem} />
        {on && speakerNote && <p class="overlay">{speakerNote}</p>}
      </div>
      <div class="transport">
        <div class="row">
          <Button
            {...off}
            icon={paused ? 'play' : 'pause'}
            label={paused ? 'Resume (P)' : 'Pause (P)'}
            onClick={() => player.setPaused(!paused)}
          />
          <Button {...off} icon="step" label="Step one frame (.)" onClick={() => player.step()} />
          <Button
            {...off}
            icon="fast"
            label="Fast-forward (hold F)"
            pressed={fast}
            onClick={() => player.setFast(!fast)}
          />
          <Button {...off} icon="reset" label="Reset" onClick={() => player.reset()} />
          <Button bare icon="power" label="Switch off and on" onClick={() => player.powerCycle()} />
        </div>
        <Readout />
        <div class="row">
          <Volume />
          <Button {...off} icon="bookmark" label="Take a snapshot" onClick={() => player.takeSnapshot()} />
          <Button {...off} icon="camera" label="Download a screenshot" onClick={screenshot} />
          {document.fullscreenEnabled && (
            <Button {...off} icon="expand" label="Full screen" onClick={() => screen.current?.requestFullscreen()} />
          )}
        </div>
      </div>
      {children}
    </section>
  );
}
