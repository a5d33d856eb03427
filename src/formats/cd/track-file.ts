/** Finds the file that a FILE line means, and where the sectors lie in it. */
import { hasText } from '../bytes.js';
import { attempt, InputError } from '../errors.js';
import { type Folder, findFile, type InputFile } from '../files.js';
import { CODE_PAGES, decodeAs } from '../text.js';
import { isWav, readWav, type Wav } from '../wav.js';
import type { CueFile, CueSheet } from './cue.js';

/**
 * How a name led to a file. `case`: letter case or Unicode form differs. `code-page`: the sheet is not Unicode, and
 * the name is in a code page other than Windows-1252. `base-name`: its folders do not exist, and it lies by the sheet.
 */
export type NameMatch = 'exact' | 'case' | 'code-page' | 'base-name';

/** Judged by content, whatever type the FILE line gives. Only `wav` and `raw` can be played. */
export type TrackFileContent = 'wav' | 'raw' | 'ogg' | 'flac' | 'mp3' | 'aiff' | 'damaged' | 'missing';

export interface TrackFile {
  readonly entry: CueFile;
  readonly content: TrackFileContent;
  readonly source?: InputFile;
  readonly match?: NameMatch;
  readonly wav?: Wav;
  /** Why it is `damaged`. */
  readonly problem?: string;
  /** The bytes that are sectors: none, if it cannot be played. */
  readonly offset: number;
  readonly size: number;
}

const COMPRESSED = [
  ['OggS', 'ogg'],
  ['fLaC', 'flac'],
  ['ID3', 'mp3'],
  ['FORM', 'aiff'],
] as const;

export function openTrackFile(sheet: CueSheet, entry: CueFile, folder: Folder): TrackFile {
  const found = locate(entry.name, folder, sheet.encoding === 'windows-1252');
  if (!found) return { entry, content: 'missing', offset: 0, size: 0 };
  const { source } = found;
  const unplayable = { entry, ...found, offset: 0, size: 0 };
  if (!isWav(source)) {
    const head = source.read(0, 4);
    const compressed = COMPRESSED.find(([magic]) => hasText(head, 0, magic))?.[1];
    // An MP3 with no tag starts with a sync word, as raw samples also may.
    const bareMp3 = head[0] === 0xff && head[1] >= 0xe0 && (entry.type === 'MP3' || /\.mp3$/i.test(source.name));
    if (compressed || bareMp3) return { ...unplayable, content: compressed ?? 'mp3' };
    if (!/\.wav$/i.test(source.name)) return { ...unplayable, content: 'raw', size: source.size };
  }
  const wav = attempt(() => readWav(source));
  if (wav instanceof InputError) return { ...unplayable, content: 'damaged', problem: wav.problem };
  return { entry, ...found, content: 'wav', wav, offset: wav.data.offset, size: wav.data.size };
}

function locate(name: string, folder: Folder, legacy: boolean): { source: InputFile; match: NameMatch } | undefined {
  const readings = legacy && /[^ -~]/.test(name) ? readingsOf(name) : [name];
  for (const reading of readings) {
    const source = findFile(folder, reading);
    if (!source) continue;
    return { source, match: reading !== name ? 'code-page' : source.name === lastName(name) ? 'exact' : 'case' };
  }
  for (const reading of readings) {
    const source = findFile(folder, lastName(reading));
    if (source) return { source, match: 'base-name' };
  }
  return undefined;
}

function lastName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** What a name that was read as Windows-1252 says in each code page. The folder then shows which was meant. */
function readingsOf(name: string): string[] {
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const characters = decodeAs(everyByte, 'windows-1252') ?? '';
  const bytes = Uint8Array.from(name, (character) => characters.indexOf(character));
  return [...CODE_PAGES, 'utf-8'].flatMap((page) => decodeAs(bytes, page) ?? []);
}
