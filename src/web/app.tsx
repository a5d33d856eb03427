/** The frame of the page, and the opening of whatever is dropped on it. */
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Home } from './home.js';
import { useJob } from './hooks.js';
import type { Source } from './messages.js';
import { jobs } from './remote.js';
import { chosenSource, droppedSource, servedSource } from './sources.js';
import { Icon } from './ui/icon.js';
import { FileButton, ProblemNote, Working } from './ui/parts.js';
import { Workspace } from './workspace.js';

export type Opener = () => Promise<Source | undefined>;

/** Whether files are being held over the window. */
function useDrop(open: (opener: Opener) => void): boolean {
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const listening = new AbortController();
    const on = (
      type: 'dragenter' | 'dragleave' | 'dragover' | 'drop',
      act?: (transfer: DataTransfer) => void,
    ): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        act?.(event.dataTransfer);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    // Each element that the pointer crosses is entered before the last is left.
    on('dragenter', () => setDepth((count) => count + 1));
    on('dragleave', () => setDepth((count) => Math.max(0, count - 1)));
    on('dragover');
    on('drop', (transfer) => {
      const source = droppedSource(transfer);
      setDepth(0);
      open(() => source);
    });
    return () => listening.abort();
  }, []);
  return depth > 0;
}

export function App(): JSX.Element {
  const [opener, setOpener] = useState<{ readonly open: Opener }>({ open: servedSource });
  const open = (next: Opener): void => setOpener({ open: next });
  const hovering = useDrop(open);
  const catalogue = useJob(() => jobs.call('catalogue'), []);
  const opened = useJob(opener.open, [opener]);
  const source = opened.value;
  const choose = (files: File[]): void => open(async () => chosenSource(files));
  const waiting = catalogue.busy || opened.busy;

  return (
    <>
      <header class="masthead">
        <button type="button" class="brand" title="Back to the start" onClick={() => open(async () => undefined)}>
          <img src="icon.svg" alt="" width="26" height="26" />
          Cartwright
        </button>
        <span class="promise">
          <Icon name="lock" /> Runs in this browser. Nothing is uploaded.
        </span>
        {source && (
          <div class="row">
            <FileButton icon="file" label="Open files" takes="files" onFiles={choose} />
            <FileButton icon="folder" label="Open a folder" takes="folder" onFiles={choose} />
          </div>
        )}
      </header>
      <main>
        <ProblemNote problem={catalogue.problem ?? opened.problem} />
        {waiting && <Working label="Opening" />}
        {!waiting &&
          catalogue.value &&
          (source ? (
            <Workspace key={source.id} catalogue={catalogue.value} source={source} />
          ) : (
            <Home catalogue={catalogue.value} onOpen={open} onFiles={choose} />
          ))}
      </main>
      {hovering && (
        <div class="drop-veil">
          <Icon name="drop" /> Drop it anywhere
        </div>
      )}
    </>
  );
}
