import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { ClashSummary } from "#protocol";
import { classLabel } from "../i18n/standard-names.ts";
import { type ClashChoice, COLOURS } from "./clash-choice.ts";
import { t } from "./texts.ts";
import "./clashes.css";

export const elementName = ({ name, type }: ClashSummary["a"]): string => name || classLabel(type);

export function measureOf({ kind, depth }: ClashSummary): string {
  return t(kind, { mm: Number((depth * 1000).toFixed(depth < 0.01 ? 1 : 0)) });
}

interface Props {
  readonly clash: ClashSummary;
  readonly choice: ClashChoice;
  readonly note?: string | null;
  /** Shown while it is the chosen one. */
  readonly children?: ComponentChildren;
}

export function ClashRow({ clash, choice, note, children }: Props): JSX.Element {
  const isChosen = choice.chosen.value?.id === clash.id;
  const row = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (isChosen) row.current?.scrollIntoView({ block: "nearest" });
  }, [isChosen]);
  return (
    <div class="clash" ref={row} data-chosen={isChosen}>
      <button type="button" class="clash-head" aria-pressed={isChosen} onClick={() => choice.toggle(clash)}>
        {(["a", "b"] as const).map((side) => (
          <span key={side} class="clash-element" title={`${classLabel(clash[side].type)} ${clash[side].key}`}>
            <i style={{ background: COLOURS[side] }} />
            <span>{elementName(clash[side])}</span>
            <small>{clash[side].model}</small>
          </span>
        ))}
        <small class="clash-measure">{[measureOf(clash), note].filter(Boolean).join(" · ")}</small>
      </button>
      {isChosen && children}
    </div>
  );
}
