import { batch } from "@preact/signals";
import type { JSX } from "preact";
import { Button } from "../ui/button.tsx";
import type { Workspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import type { TreeState } from "./use-tree.ts";

export interface ModelTree {
  readonly workspace: Workspace;
  readonly tree: TreeState;
}

const keysOf = ({ rows }: TreeState): string[] => rows.map(({ item }) => item.id);

function isolate({ workspace: { hidden, isolated }, tree }: ModelTree): void {
  hidden.value = new Set();
  isolated.value = new Set(keysOf(tree));
}

function hide({ workspace: { hidden, outline }, tree }: ModelTree): void {
  hidden.value = new Set([...hidden.value, ...outline.index.withContents(keysOf(tree))]);
}

interface FoundActionsProps {
  readonly found: readonly ModelTree[];
  readonly onColour?: () => void;
}

/** What can be done with all that a search found, in one model or in several. */
export function FoundActions({ found, onColour }: FoundActionsProps): JSX.Element {
  const inEach = (act: (model: ModelTree) => void) => (): void => batch(() => found.forEach(act));
  const actions = [
    ["selectFound", inEach(({ tree }) => tree.pickAll())],
    ["isolateFound", inEach(isolate)],
    ["hideFound", inEach(hide)],
    ...(onColour ? [["colourFound", onColour] as const] : []),
  ] as const;
  const isWaiting = found.some(({ tree }) => tree.found.isWaiting);
  return (
    <div class="tree-found">
      {actions.map(([name, act]) => (
        <Button key={name} variant="quiet" disabled={isWaiting} onClick={act}>
          {t(name)}
        </Button>
      ))}
    </div>
  );
}
