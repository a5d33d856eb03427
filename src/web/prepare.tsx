/** The files to take away: what the device takes, the flash card's fuse maps, and the game in other formats. */
import type { JSX } from 'preact';
import { plural } from '../formats/numbers.js';
import { type Bench, callFor, deviceOf, gameCall, stemOf } from './bench.js';
import { argumentOf, commandLine } from './command-line.js';
import { download } from './download.js';
import { useJob, useRemote, useTask } from './hooks.js';
import type { Remote } from './remote.js';
import { DiskFiles, FileRow, roughSize } from './ui/files.js';
import { Findings } from './ui/findings.js';
import { Button, Card, CommandLine, ProblemNote, sentence, TaskStatus, Working } from './ui/parts.js';
import type { Conversion } from './worker/prepare.js';

function NextSteps({ text }: { text: string }): JSX.Element {
  return (
    <div class="next">
      <h3 class="eyebrow">Then</h3>
      {text.split('\n').map((line) => (
        <p key={line}>{sentence(line)}</p>
      ))}
    </div>
  );
}

function DeviceFiles({ bench, lister, title }: { bench: Bench; lister: Remote; title: string }): JSX.Element {
  const call = callFor(bench, 'prepare');
  const { value, problem, busy } = useJob(() => lister.call('prepare', call), [bench]);
  const task = useTask<void>([bench]);
  const take = (make: (remote: Remote) => Promise<File>): void => task.start((remote) => make(remote).then(download));
  const listing = busy ? undefined : value;
  const folder = `${stemOf(bench)}-${call.device}`;
  const all = listing && listing.files.length > 1 && (
    <Button
      primary
      icon="download"
      label="Download all as a zip"
      onClick={() => take((remote) => remote.call('preparedZip', call, `${folder}.zip`))}
    />
  );
  return (
    <Card title={title} aside={all}>
      {busy && <Working label="Preparing" />}
      <ProblemNote problem={problem} />
      {listing && (
        <>
          <ul class="files">
            {listing.files.map(({ name, size, disk }) => {
              const file = (inside?: string): void => take((remote) => remote.call('preparedFile', call, name, inside));
              return (
                <FileRow
                  key={name}
                  name={name}
                  icon={disk ? 'floppy' : 'file'}
                  note={roughSize(size)}
                  onDownload={() => file()}
                >
                  {disk && <DiskFiles disk={disk} onDownload={file} />}
                </FileRow>
              );
            })}
          </ul>
          <TaskStatus task={task} label="Making the file" />
          <Findings findings={listing.findings} />
          <NextSteps text={listing.next} />
          <CommandLine text={commandLine('prepare', argumentOf(bench), call, { o: folder })} />
        </>
      )}
    </Card>
  );
}

function FuseMaps({ lister }: { lister: Remote }): JSX.Element {
  const { value, problem, busy } = useJob(() => lister.call('fuseMaps'), []);
  return (
    <Card title="Fuse maps">
      {busy && <Working label="Simulating the card pin by pin" />}
      <ProblemNote problem={problem} />
      {value && (
        <>
          <p class="faint">The same for every game. Simulated pin by pin for {plural(value.cycles, 'bus cycle')}.</p>
          <ul class="files">
            {value.files.map((file) => (
              <FileRow key={file.name} name={file.name} note={roughSize(file.size)} onDownload={() => download(file)} />
            ))}
          </ul>
          <NextSteps text={value.next} />
          <CommandLine text={commandLine('logic', undefined, undefined, { o: 'logic' })} />
        </>
      )}
    </Card>
  );
}

function OtherFormats({ bench, lister }: { bench: Bench; lister: Remote }): JSX.Element {
  const call = gameCall(bench);
  const { value: formats, problem } = useJob(() => lister.call('formats', call), [bench]);
  const task = useTask<Conversion>([bench]);
  const convert = (to: string): void =>
    task.start(async (remote) => {
      const conversion = await remote.call('convert', call, to);
      download(conversion.file);
      return conversion;
    });
  return (
    <Card title="Other formats">
      <ProblemNote problem={problem} />
      <ul class="formats">
        {formats?.map(({ name, description }) => (
          <li key={name}>
            <div>
              <code>{name}</code>
              <p class="faint small">{sentence(description)}</p>
            </div>
            <Button bare icon="download" label={`Download as ${name}`} onClick={() => convert(name)} />
          </li>
        ))}
      </ul>
      <TaskStatus task={task} label="Converting" />
      <Findings findings={task.value?.findings ?? []} />
    </Card>
  );
}

export function PrepareView({ bench }: { bench: Bench }): JSX.Element {
  const device = deviceOf(bench);
  const lister = useRemote();
  return (
    <div class="columns">
      <div class="stack">
        {device?.prepares ? (
          <DeviceFiles bench={bench} lister={lister} title={`For the ${device.name}`} />
        ) : (
          <Card title="Nothing to prepare">
            <p class="empty">{device?.name} is only the reference. Choose a device above to get its files.</p>
          </Card>
        )}
        {device?.hasLogic && <FuseMaps lister={lister} />}
      </div>
      <OtherFormats bench={bench} lister={lister} />
    </div>
  );
}
