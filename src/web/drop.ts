/** Files dropped anywhere on the window. They go to the last component that has asked for them. */
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { Source } from './messages.js';
import { droppedSource } from './sources.js';

export interface DropTarget {
  /** What the page says while files are held over it. */
  readonly invitation: string;
  take(source: Promise<Source>): void;
}

const claims: DropTarget[] = [];

/** While `target` is given, it has the drops in place of the page as a whole. */
export function useDropClaim(target: DropTarget | undefined): void {
  useLayoutEffect(() => {
    if (!target) return;
    claims.push(target);
    return () => claims.splice(claims.indexOf(target), 1);
  }, [target?.invitation]);
}

/** Gives the invitation to show, while files are held over the window. */
export function useDrops(usual: DropTarget): string | undefined {
  const [depth, setDepth] = useState(0);
  const target = (): DropTarget => claims.at(-1) ?? usual;
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: 'dragenter' | 'dragleave' | 'dragover' | 'drop', act?: (files: DataTransfer) => void): void => {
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
    on('drop', (files) => {
      setDepth(0);
      target().take(droppedSource(files));
    });
    return () => listening.abort();
  }, []);
  return depth > 0 ? target().invitation : undefined;
}
