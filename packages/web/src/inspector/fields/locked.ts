import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Commit, LockList } from "#protocol";
import { useWorkspace } from "../../workspace/workspace.ts";
import { useAnswer } from "../reading.ts";

export const LockedContext = createContext(false);

/** Whether someone else's lock holds the element that the inspector shows. */
export const useLocked = (): boolean => useContext(LockedContext);

export const altersLocks = ({ changes }: Commit): boolean =>
  changes.some(
    ({ changeAction, fields }) =>
      changeAction === "DELETED" || fields.some(({ path }) => path[0] === "lock" || path[0] === "container"),
  );

/** Asks the server whether someone else has locked an entity, or what it is in. */
export function useLockedByOther(key: string | undefined): boolean {
  const { client } = useWorkspace();
  const answer = useAnswer<LockList>(key && `/locks?entity=${encodeURIComponent(key)}`, altersLocks);
  return answer?.locks.some(({ holder }) => holder !== client.user) ?? false;
}
