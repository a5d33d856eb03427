/** Edits that exist nowhere but in the page, which must not be thrown away by a stray drop or a reload. */
import { useEffect } from 'preact/hooks';

let unsaved = false;

export function useUnsaved(isUnsaved: boolean): void {
  useEffect(() => {
    if (!isUnsaved) return;
    const hold = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', hold);
    unsaved = true;
    return () => {
      removeEventListener('beforeunload', hold);
      unsaved = false;
    };
  }, [isUnsaved]);
}

export const mayDiscard = (): boolean =>
  !unsaved || confirm('Your edits to the pack have not been downloaded. Discard them?');
