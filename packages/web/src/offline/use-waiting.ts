import { useEffect, useState } from "preact/hooks";
import type { PendingAction } from "#client";
import { useWorkspace } from "../workspace/workspace.ts";
import { outboxOf } from "./open-client.ts";

/** An action that lands sooner than this is not worth a mention. */
const SLOW_MS = 600;

/** The pending actions, while the client is not online or they are slow to land. */
export function useWaiting(): readonly PendingAction[] {
  const { client, connection } = useWorkspace();
  const actions = outboxOf(client).actions.value;
  const any = actions.length > 0;
  const [slow, setSlow] = useState(false);
  useEffect(() => {
    setSlow(false);
    const timer = any ? setTimeout(() => setSlow(true), SLOW_MS) : undefined;
    return () => clearTimeout(timer);
  }, [any]);
  return slow || connection.value !== "online" ? actions : [];
}
