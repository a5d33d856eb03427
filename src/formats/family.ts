/** What a family of file formats gives to `identify` and `convert`. */
import type { ConsoleKind, Region } from '../chips/common/system.js';
import type { ByteSource, InputFile } from './files.js';
import type { Finding } from './finding.js';
import type { Game, Media } from './media.js';
import type { OptionSpec, Settings } from './options.js';

export type Fact = string | number | boolean | null | undefined | readonly Fact[] | Facts;

/** What `info` shows. The keys are JSON fields, in camel case. */
export interface Facts {
  readonly [key: string]: Fact;
}

export interface MediaBase {
  /** What it holds: the tag of the `Media` union. */
  readonly kind: string;
  /** The form that it was stored in, as `--as` and `--to` name it. */
  readonly format: string;
  readonly file: InputFile;
  /** One line: "Master System game, 256 KiB, with a copier header". */
  readonly summary: string;
  /** The device whose own medium this is, if any. */
  readonly device?: string;
  /** For a split set: the names of all its files, in order. A walk through a folder visits only the first. */
  readonly parts?: readonly string[];
  /** Oddities met while reading it. */
  readonly findings: readonly Finding[];
  facts(): Facts;
}

export interface GameBase extends MediaBase {
  readonly console: ConsoleKind;
  /** The region that the header asks for, else `usa`. */
  readonly region: Region;
  /** The game's plain image, whatever form it came in: what is hashed, and what a patch applies to. */
  readonly image: Uint8Array;
  /** The same game with a patched image. */
  withImage(image: Uint8Array): Game;
}

/**
 * How sure a family is. `signature`: the content says so. `plausible`: nothing says so, but the content fits; this
 * counts only where no family finds a signature.
 */
export type Evidence = 'signature' | 'plausible';

export interface Candidate {
  readonly format: string;
  readonly evidence: Evidence;
  /** Throws an `InputError` if the file is of this format, but damaged. */
  decode(): Media;
}

export interface Converted {
  /** Named by the output format's custom, from the base name given. A split set has several. */
  readonly files: readonly ByteSource[];
  /** What was changed, and whatever the format cannot carry. */
  readonly findings: readonly Finding[];
}

export interface OutputFormat {
  /** As `--to` names it. Families may share a name where they take different kinds of media. */
  readonly name: string;
  /** The extensions that choose it, in lower case. */
  readonly extensions: readonly string[];
  readonly description: string;
  /** Undefined for a kind of media that it does not take. */
  write(media: Media, base: string, settings: Settings): Converted | undefined;
}

export interface FormatFamily {
  /** The formats that it reads, as `--as` names them. */
  readonly formats: readonly string[];
  /** Options that steer reading, such as an override for a wrong header. */
  readonly readOptions?: readonly OptionSpec[];
  readonly writeOptions?: readonly OptionSpec[];
  readonly outputs?: readonly OutputFormat[];
  /** Each reading that the content allows, judged from a few small reads. Two of equal evidence are ambiguous. */
  recognise(file: InputFile, settings: Settings): Candidate[];
  /** Reads the file as one of `formats`, on the user's word. */
  decode(file: InputFile, format: string, settings: Settings): Media;
}
