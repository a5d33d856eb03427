/**
 * The SD card as a game sees it: a folder that it can read, and can neither write to nor leave. As on FAT, letter case
 * does not count. `..` is worked out here, on the names alone, so no path can reach above the root.
 */
import { equalBytes } from '../../formats/bytes.js';
import { attempt, InputError } from '../../formats/errors.js';
import { type ByteSource, confined, type Folder, findEntry, type InputFile } from '../../formats/files.js';

/** Bounds on the search for the game's own folder. */
const MAX_SEARCHED_FOLDERS = 20000;
const COMPARED_BYTES = 64 << 10;

/** The names that lead from the root. */
type CardPath = readonly string[];

export class SdCard {
  private readonly root: Folder;
  private searched: { readonly path: CardPath | undefined } | undefined;

  constructor(
    root: Folder,
    private readonly game: InputFile,
  ) {
    this.root = confined(root);
    if (root === game.folder) this.searched = { path: [] };
  }

  /** Where the game lies on the card; undefined if it is not on it. */
  get gameFolder(): CardPath | undefined {
    this.searched ??= { path: findFolderOf(this.game, this.root) };
    return this.searched.path;
  }

  /** A path that starts with `./` is from the game's folder, and any other from the root. Undefined above the root. */
  resolve(path: string): CardPath | undefined {
    const steps = path.split(/[/\\]/);
    const names = steps[0] === '.' ? [...(this.gameFolder ?? [])] : [];
    for (const step of steps) {
      if (step === '..') {
        if (names.pop() === undefined) return undefined;
      } else if (step !== '' && step !== '.') names.push(step);
    }
    return names;
  }

  folder(path: CardPath): Folder | undefined {
    let at: Folder | undefined = this.root;
    for (const name of path) {
      const entry: ReturnType<typeof findEntry> = at && findEntry(at, name);
      at = entry && at?.folder(entry.name);
    }
    return at;
  }

  file(path: CardPath): ByteSource | undefined {
    const folder = path.length > 0 ? this.folder(path.slice(0, -1)) : undefined;
    const entry = folder && findEntry(folder, path[path.length - 1]);
    return entry && folder.file(entry.name);
  }
}

/** The folder whose copy of the game has the same host path; failing that, the one most like the game's own. */
function findFolderOf(game: InputFile, root: Folder): CardPath | undefined {
  const own = game.folder.file(game.name) ?? game;
  let best: { path: CardPath; likeness: number } | undefined;
  const queue: [Folder, CardPath][] = [[root, []]];
  for (const [folder, path] of queue) {
    // A real card may have folders that cannot be read, such as lost+found.
    const entries = attempt(() => folder.list());
    if (entries instanceof InputError) continue;
    const copy = folder.file(game.name);
    if (copy?.path !== undefined && copy.path === own.path) return path;
    if (copy?.size === own.size && equalBytes(copy.read(0, COMPARED_BYTES), own.read(0, COMPARED_BYTES))) {
      const likeness = Number(namesIn(folder) === namesIn(game.folder)) + Number(folder.name === game.folder.name);
      if (!best || likeness > best.likeness) best = { path, likeness };
    }
    for (const { name, kind } of entries) {
      const inner = kind === 'folder' && queue.length < MAX_SEARCHED_FOLDERS ? folder.folder(name) : undefined;
      if (inner) queue.push([inner, [...path, name]]);
    }
  }
  return best?.path;
}

function namesIn(folder: Folder): string {
  return folder
    .list()
    .map((entry) => entry.name)
    .join('/');
}
