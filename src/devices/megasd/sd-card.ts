/**
 * The SD card as a game sees it: a folder that it can read, and can neither write to nor leave. As on FAT, letter case
 * does not count. `..` is worked out here, on the names alone, so no path can reach above the root.
 */
import { equalBytes } from '../../formats/bytes.js';
import { type ByteSource, type Folder, findEntry, type InputFile } from '../../formats/files.js';

/** Bounds on the search for the game's own folder, which links may send round in circles. */
const MAX_SEARCHED_FOLDERS = 20000;
const MAX_DEPTH = 16;
const COMPARED_BYTES = 64 << 10;

/** The names that lead from the root. */
type CardPath = readonly string[];

export class SdCard {
  private searched: { readonly path: CardPath | undefined } | undefined;

  constructor(
    private readonly root: Folder,
    private readonly game: InputFile,
  ) {}

  /** Where the game lies on the card; undefined if it is not on it. */
  get gameFolder(): CardPath | undefined {
    this.searched ??= { path: this.root === this.game.folder ? [] : findFolderOf(this.game, this.root) };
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

/** Folders have no addresses to compare, so the game's is known by its listing and by the game in it. */
function findFolderOf(game: InputFile, root: Folder): CardPath | undefined {
  const listingOf = (folder: Folder): string =>
    folder
      .list()
      .map((entry) => entry.name)
      .join('/');
  const listing = listingOf(game.folder);
  const own = game.folder.file(game.name) ?? game;
  const holdsGame = (folder: Folder): boolean => {
    const file = listingOf(folder) === listing ? folder.file(game.name) : undefined;
    return file?.size === own.size && equalBytes(file.read(0, COMPARED_BYTES), own.read(0, COMPARED_BYTES));
  };

  let twin: CardPath | undefined;
  const queue: [Folder, CardPath][] = [[root, []]];
  for (const [folder, path] of queue) {
    if (holdsGame(folder)) {
      if (folder.name === game.folder.name) return path;
      twin ??= path;
    }
    if (path.length >= MAX_DEPTH) continue;
    for (const { name, kind } of folder.list()) {
      const inner = kind === 'folder' && queue.length < MAX_SEARCHED_FOLDERS ? folder.folder(name) : undefined;
      if (inner) queue.push([inner, [...path, name]]);
    }
  }
  return twin;
}
