/** The frame of the page, and the opening of whatever is dropped on it. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useDrops } from './drop.js';
import { Home } from './home.js';
import { useJob } from './hooks.js';
import type { Source } from './messages.js';
import { jobs } from './remote.js';
import { chosenSource, servedSource } from './sources.js';
import { Icon } from './ui/icon.js';
import { FileButton, ProblemNote, Working } from './ui/parts.js';
import { mayDiscard } from './unsaved.js';
import { Workspace } from './workspace.js';

export type Opener = () => Promise<Source | undefined>;

export function App(): JSX.Element {
  const [opener, setOpener] = useState<{ readonly open: Opener }>({ open: servedSource });
  const open = (next: Opener): void => {
    if (mayDiscard()) setOpener({ open: next });
  };
  const invitation = useDrops({ invitation: 'Drop it anywhere', take: (source) => open(() => source) });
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
            <Workspace key={source.id} catalogue={catalogue.value} source={source} onFiles={choose} />
          ) : (
            <Home catalogue={catalogue.value} onOpen={open} onFiles={choose} />
          ))}
      </main>
      {invitation && (
        <div class="drop-veil">
          <Icon name="drop" /> {invitation}
        </div>
      )}
    </>
  );
}
