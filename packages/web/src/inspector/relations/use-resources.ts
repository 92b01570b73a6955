import type { Entity } from "#protocol";
import { useLive } from "../../workspace/use-live.ts";
import { useWorkspace } from "../../workspace/workspace.ts";

const PAGE = 1000;

/** Every instance of these classes. Undefined until they have been read. */
export function useResources(classes: readonly string[]): readonly Entity[] | undefined {
  const { client } = useWorkspace();
  return useLive(async () => {
    const all: Entity[] = [];
    for (const type of classes) {
      let after: string | undefined;
      do {
        const page = await client.search({ type, after, limit: PAGE });
        all.push(...page.entities);
        after = page.next;
      } while (after !== undefined);
    }
    return all;
  }, [client, classes.join()]).value;
}
