import type { JSX } from "preact";
import { classLabel } from "../i18n/standard-names.ts";
import { useWorkspace } from "../workspace/workspace.ts";

interface Props {
  readonly entity: string;
  readonly name?: string | null;
  readonly type: string;
}

/** An element's name and class. A click shows it in the 3D view. */
export function ElementLink({ entity, name, type }: Props): JSX.Element {
  const { reveal } = useWorkspace();
  return (
    <button type="button" class="change-head" onClick={() => reveal(entity)}>
      <span class="change-name" title={entity}>
        {name || entity}
      </span>
      <span class="change-class">{classLabel(type)}</span>
    </button>
  );
}
