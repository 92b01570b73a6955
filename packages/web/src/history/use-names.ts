import { useWorkspace } from "../workspace/workspace.ts";
import type { NameOf } from "./value-text.ts";

/** The present names of the open model's entities. */
export function useNames(): NameOf {
  const { outline } = useWorkspace();
  // Reading it draws the component again when a name changes.
  void outline.version.value;
  return (key) => outline.get(key)?.name;
}
