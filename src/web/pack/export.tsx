/** Builds the pack as it stands, and hands over its files. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { baseName } from '../../formats/files.js';
import { LEVEL_RANGE } from '../../formats/pack/recipe.js';
import type { PackPlan } from '../../jobs/pack/plan.js';
import { commandLine } from '../command-line.js';
import { download } from '../download.js';
import { useTask } from '../hooks.js';
import type { Call, Source } from '../messages.js';
import { madeSource } from '../sources.js';
import { FileRow, roughSize } from '../ui/files.js';
import { Findings } from '../ui/findings.js';
import { Button, Card, CommandLine, FileButton, TaskStatus } from '../ui/parts.js';
import type { BuiltPack } from '../worker/pack.js';

const USUAL_LOUDNESS = -18;

export interface ExportProps {
  readonly music: Call;
  readonly game: Call | undefined;
  /** The game on a command line. */
  readonly gameName: string;
  readonly plan: PackPlan;
  readonly loudness: number | undefined;
  onLoudness(target: number | undefined): void;
  onRom(files: File[]): void;
  /** The edits have left the page, as the whole pack or as its manifest. */
  onDownloaded(): void;
  onTry(pack: Source): Promise<void>;
}

function Loudness({ loudness, onLoudness }: Pick<ExportProps, 'loudness' | 'onLoudness'>): JSX.Element {
  const [target, setTarget] = useState(USUAL_LOUDNESS);
  const take = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    if (!input.reportValidity()) return;
    setTarget(input.valueAsNumber);
    onLoudness(input.valueAsNumber);
  };
  return (
    <div class="row">
      <label class="choice">
        <input
          type="checkbox"
          checked={loudness !== undefined}
          onChange={(event) => onLoudness(event.currentTarget.checked ? target : undefined)}
        />
        Level every track to
      </label>
      <input
        class="short"
        type="number"
        aria-label="Loudness in LUFS"
        required
        min={LEVEL_RANGE[0]}
        max={LEVEL_RANGE[1]}
        step={0.5}
        defaultValue={target}
        onChange={take}
      />
      <span class="faint">LUFS, by gain alone and without clipping</span>
    </div>
  );
}

function Built({ pack, game, gameName, onTry, onDownloaded }: ExportProps & { pack: BuiltPack }): JSX.Element {
  const { files, manifest, findings } = pack;
  const task = useTask<void>([pack]);
  const folder = baseName(files[0].name);
  const keep = (file: File): void => {
    download(file);
    onDownloaded();
  };
  const zip = (): void =>
    task.start((remote) => remote.call('zip', madeSource(files, folder), `${folder}.zip`).then(keep));
  return (
    <>
      <div class="row">
        <Button primary icon="download" label="Download the pack as a zip" onClick={zip} />
        <Button
          icon="play"
          label="Try it in the game"
          onClick={() => task.start(() => onTry(madeSource(files, folder)))}
        />
      </div>
      <TaskStatus task={task} label="Gathering the files" />
      <Findings findings={findings} />
      <ul class="files">
        {files.map((file) => (
          <FileRow key={file.name} name={file.name} note={roughSize(file.size)} onDownload={() => download(file)} />
        ))}
        {manifest && (
          <FileRow name={manifest.name} note="your edits: keep it beside the music" onDownload={() => keep(manifest)} />
        )}
      </ul>
      {manifest && (
        <CommandLine text={commandLine('pack', manifest.name, game, { rom: gameName, o: `${folder}-pack` })} />
      )}
    </>
  );
}

export function ExportCard(props: ExportProps): JSX.Element {
  const { music, game, plan, onRom } = props;
  const task = useTask<BuiltPack>([plan, game]);
  const build = (rom: Call): void => task.start((remote) => remote.call('buildPack', music, rom, plan));
  const actions = (
    <>
      <FileButton
        primary={!game}
        icon="file"
        label={game ? 'Use another game' : 'Choose the game'}
        takes="files"
        onFiles={onRom}
      />
      {game && !task.value && (
        <Button primary icon="music" label="Build the pack" disabled={task.busy} onClick={() => build(game)} />
      )}
    </>
  );
  return (
    <Card title="Export" aside={actions}>
      <p class="faint">
        {game
          ? `The pack is for ${game.source.name}.`
          : 'A pack is built around its Mega Drive game, and none came with this music.'}
      </p>
      <Loudness {...props} />
      <TaskStatus task={task} label="Building" />
      {task.value ? <Built {...props} pack={task.value} /> : <Findings findings={plan.findings} />}
    </Card>
  );
}
