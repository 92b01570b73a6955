import type { JSX } from "preact";
import type { Cell } from "#protocol";
import { useWorkspace } from "../workspace/workspace.ts";
import { cellText } from "./cell-text.ts";
import { t } from "./texts.ts";

export const valueText = (value: Cell): string => cellText(value) || t("emptied");

interface CellNameProps {
  /** Its place in a sheet. */
  readonly cell?: string;
  readonly entity: string | null;
  readonly column?: string;
}

export function CellName({ cell, entity, column }: CellNameProps): JSX.Element {
  const { outline } = useWorkspace();
  const name = entity && (outline.get(entity)?.name || entity);
  return <strong title={entity ?? undefined}>{[cell, name, column].filter(Boolean).join(" · ")}</strong>;
}
