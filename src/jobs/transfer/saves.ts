/** `save get` and `save put`: a Super Magic Drive's battery-backed RAM. */
import { InputError } from '../../formats/errors.js';
import { bytesSource, type InputFile } from '../../formats/files.js';
import { identify } from '../../formats/identify.js';
import { CONTENT, COPIER_HEADER_SIZE, withCopierHeader } from '../../formats/mega-drive/copier-header.js';
import { type EncodedSave, encodeSave, readSave } from '../../formats/mega-drive/saves.js';
import type { Settings } from '../../formats/options.js';
import type { Link } from '../../link/link.js';
import { readSaveRam, writeSaveRam } from '../../link/smd.js';
import type { Outcome, Transfer } from './transfer.js';

export interface Fetched extends Outcome {
  /** The file. */
  readonly bytes: Uint8Array;
}

export interface GetSaveOptions {
  /** The copier's own kind, which is the default, or that of Genesis Plus GX or BlastEm. */
  readonly format?: 'smd-save' | 'srm' | 'blastem';
  readonly settings?: Settings;
}

export interface PutSaveOptions {
  /** Gets the copier's old save, as a file of its own kind. Nothing is changed until this has returned. */
  readonly keep: (replaced: Uint8Array) => void | Promise<void>;
  readonly settings?: Settings;
}

async function saveFile(link: Link): Promise<Uint8Array> {
  await link.run([link.dialect.ping]);
  return withCopierHeader(CONTENT.save, await readSaveRam(link));
}

export function getSave({ format = 'smd-save', settings = {} }: GetSaveOptions = {}): Transfer<Fetched> {
  return {
    device: 'smd',
    async run(link) {
      const bytes = await saveFile(link);
      if (format === 'smd-save') return { bytes, findings: [] };
      return encodeSave(readSave(bytesSource('save RAM', bytes), undefined, settings), format, settings);
    },
  };
}

/** A file of the copier's own goes as it is, whatever its layout. */
function forCopier(file: InputFile, settings: Settings): EncodedSave {
  const save = identify(file, settings);
  if (save.kind !== 'mega-drive-save') {
    throw new InputError(file.name, `it is not a Mega Drive save (${save.summary})`, 'Give a .sav, .srm or .sram file');
  }
  if (save.format === 'smd-save') return { bytes: file.read(0, file.size), findings: [] };
  return encodeSave(save.memory, 'smd-save', settings);
}

export function putSave(file: InputFile, { keep, settings = {} }: PutSaveOptions): Transfer {
  const { bytes, findings } = forCopier(file, settings);
  return {
    device: 'smd',
    async run(link) {
      await keep(await saveFile(link));
      await writeSaveRam(link, bytes.subarray(COPIER_HEADER_SIZE));
      return { findings };
    },
  };
}
