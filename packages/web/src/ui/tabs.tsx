import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { rove } from "./roving.ts";
import "./tabs.css";

interface TabsProps<Id extends string> {
  readonly label: string;
  readonly tabs: readonly { readonly id: Id; readonly label: ComponentChildren }[];
  readonly active: Id;
  readonly onChange: (id: Id) => void;
  /** The active tab's content. */
  readonly children?: ComponentChildren;
}

export function Tabs<Id extends string>({ label, tabs, active, onChange, children }: TabsProps<Id>): JSX.Element {
  const prefix = useId();
  const onKeyDown = (event: KeyboardEvent): void => {
    const next = rove(
      event.key,
      tabs.findIndex(({ id }) => id === active),
      tabs.length,
      "horizontal",
    );
    if (next === undefined) return;
    event.preventDefault();
    onChange(tabs[next].id);
    document.getElementById(`${prefix}-${tabs[next].id}`)?.focus();
  };
  return (
    <>
      <div class="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {tabs.map(({ id, label }) => (
          <button
            key={id}
            id={`${prefix}-${id}`}
            type="button"
            role="tab"
            aria-selected={id === active}
            tabIndex={id === active ? 0 : -1}
            onClick={() => onChange(id)}
          >
            {label}
          </button>
        ))}
      </div>
      {children && (
        <div class="tab-panel" role="tabpanel" aria-labelledby={`${prefix}-${active}`}>
          {children}
        </div>
      )}
    </>
  );
}
