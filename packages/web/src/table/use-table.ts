import { effect } from "@preact/signals";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { useWorkspace } from "../workspace/workspace.ts";
import { LiveTable, sourceOf } from "./live-table.ts";
import { type Settings, writeSettings } from "./settings.ts";

interface Reading {
  /** The last that was read: it stays while the next is on its way, or fails. */
  readonly table?: LiveTable;
  readonly failure?: unknown;
  readonly isReading: boolean;
  readAgain(): void;
}

/** Reads the table that the settings describe, and keeps it up to date while it is shown. */
export function useTable(settings: Settings, isShown: boolean): Reading {
  const workspace = useWorkspace();
  const [state, setState] = useState<Omit<Reading, "readAgain">>({ isReading: true });
  const [tries, setTries] = useState(0);
  const readAgain = (): void => setTries((count) => count + 1);
  const { table } = state;
  const source = sourceOf(settings);

  useEffect(() => {
    const reading = new AbortController();
    setState(({ table }) => ({ table, isReading: true }));
    LiveTable.read(workspace, settings, reading.signal).then(
      (table) => reading.signal.aborted || setState({ table, isReading: false }),
      (failure: unknown) => reading.signal.aborted || setState(({ table }) => ({ table, failure, isReading: false })),
    );
    return () => reading.abort();
  }, [workspace, source, tries]);

  useLayoutEffect(() => {
    if (!table || sourceOf(table.settings) !== source) return;
    table.reorder(settings);
    writeSettings(workspace.model, settings);
  }, [table, settings]);

  useEffect(() => {
    if (!table || !isShown) return;
    return effect(() => {
      if (table.isOutdated.value) readAgain();
      else if (workspace.revision.value && workspace.connection.value === "online") void table.catchUp();
    });
  }, [table, isShown]);

  return { ...state, readAgain };
}
