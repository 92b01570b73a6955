import type { JSX } from "preact";
import { BLANK_SCHEME, colouringOf, withRule } from "../query/colouring.ts";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import type { TreeState } from "./use-tree.ts";

/** What can be done with all that a search found. */
export function FoundActions({ tree }: { readonly tree: TreeState }): JSX.Element {
  const workspace = useWorkspace();
  const { hidden, isolated, outline } = workspace;
  const { scheme } = colouringOf(workspace);
  const found = (): string[] => tree.rows.map(({ item }) => item.id);
  const isolate = (): void => {
    hidden.value = new Set();
    isolated.value = new Set(found());
  };
  const hide = (): void => {
    hidden.value = new Set([...hidden.value, ...outline.index.withContents(found())]);
  };
  const colour = (): void => {
    scheme.value = withRule(scheme.value ?? BLANK_SCHEME, tree.query);
  };
  const actions = [
    ["selectFound", tree.pickAll],
    ["isolateFound", isolate],
    ["hideFound", hide],
    ...(tree.found.isQuery ? [["colourFound", colour] as const] : []),
  ] as const;
  return (
    <div class="tree-found">
      {actions.map(([name, act]) => (
        <Button key={name} variant="quiet" disabled={tree.found.isWaiting} onClick={act}>
          {t(name)}
        </Button>
      ))}
    </div>
  );
}
