import type { LucideIcon } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button } from "./button.tsx";
import { rove } from "./roving.ts";
import "./menu.css";

export interface MenuItem {
  readonly label: string;
  readonly onSelect: () => void;
  readonly icon?: LucideIcon;
  readonly danger?: boolean;
  readonly disabled?: boolean;
}

interface MenuProps {
  /** The button's accessible name. It shows too, unless there are children or `iconOnly` is set. */
  readonly label: string;
  readonly items: readonly MenuItem[];
  readonly icon?: LucideIcon;
  readonly iconOnly?: boolean;
  readonly heading?: ComponentChildren;
  readonly children?: ComponentChildren;
}

const GAP = 4;

export function Menu({ label, items, icon, iconOnly, heading, children }: MenuProps): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const root = useRef<HTMLDivElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const choices = (): HTMLElement[] => [...(list.current?.querySelectorAll<HTMLElement>("button:enabled") ?? [])];
  const close = (): void => {
    root.current?.querySelector("button")?.focus();
    setOpen(false);
  };

  useLayoutEffect(() => {
    if (!root.current || !list.current) return;
    const { top, right, bottom } = root.current.getBoundingClientRect();
    const { offsetWidth, offsetHeight, style } = list.current;
    style.left = `${Math.max(GAP, right - offsetWidth)}px`;
    style.top = `${bottom + GAP + offsetHeight > innerHeight ? Math.max(GAP, top - GAP - offsetHeight) : bottom + GAP}px`;
    choices()[0]?.focus();
    const leave = (event: Event): void => {
      if (!root.current?.contains(event.target as Node)) setOpen(false);
    };
    addEventListener("pointerdown", leave, true);
    return () => removeEventListener("pointerdown", leave, true);
  }, [isOpen]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const all = choices();
    const next = rove(event.key, all.indexOf(event.target as HTMLElement), all.length, "vertical");
    if (next !== undefined) all[next]?.focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div class="menu" ref={root}>
      <Button
        variant="quiet"
        class={iconOnly ? "icon-button" : ""}
        icon={icon}
        title={label}
        aria-label={label}
        aria-haspopup="menu"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        {children ?? (!iconOnly && label)}
      </Button>
      {isOpen && (
        <div class="menu-list" role="menu" aria-label={label} ref={list} onKeyDown={onKeyDown}>
          {heading && <div class="menu-heading">{heading}</div>}
          {items.map(({ label, onSelect, icon, danger, disabled }, at) => (
            <Button
              key={at}
              role="menuitem"
              tabIndex={-1}
              variant="quiet"
              class={danger ? "button-danger" : ""}
              icon={icon}
              disabled={disabled}
              onClick={() => {
                close();
                onSelect();
              }}
            >
              {label}
            </Button>
          ))}
        </div>
      )}
    </div>
  );
}
