import type { ComponentChildren, JSX } from 'preact';
import { Icon, type IconName } from './icon.js';

interface Props<Id extends string> {
  readonly tabs: readonly { readonly id: Id; readonly label: string; readonly icon: IconName }[];
  readonly selected: Id;
  onSelect(id: Id): void;
  /** Every panel stays in the page, so that a game or an edit outlasts a look at another. */
  children(id: Id): ComponentChildren;
}

export function Tabs<Id extends string>({ tabs, selected, onSelect, children }: Props<Id>): JSX.Element {
  const move = (event: KeyboardEvent): void => {
    const at = tabs.findIndex(({ id }) => id === selected);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    const tab = to === undefined ? undefined : tabs.at(to);
    if (!tab) return;
    event.preventDefault();
    onSelect(tab.id);
    document.getElementById(`tab-${tab.id}`)?.focus();
  };
  return (
    <>
      <div class="tabs" role="tablist" onKeyDown={move}>
        {tabs.map(({ id, label, icon }) => (
          <button
            key={id}
            type="button"
            role="tab"
            id={`tab-${id}`}
            aria-controls={`panel-${id}`}
            aria-selected={id === selected}
            tabIndex={id === selected ? 0 : -1}
            onClick={() => onSelect(id)}
          >
            <Icon name={icon} />
            {label}
          </button>
        ))}
      </div>
      {tabs.map(({ id }) => (
        <div key={id} role="tabpanel" id={`panel-${id}`} aria-labelledby={`tab-${id}`} hidden={id !== selected}>
          {children(id)}
        </div>
      ))}
    </>
  );
}
