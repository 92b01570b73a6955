import { useEffect, useRef } from "preact/hooks";
import type { ModelOffset } from "#protocol";
import { type Reading, useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { projectPath } from "../project/project-path.ts";
import type { Viewer } from "../view/viewer.ts";

const REFRESH_MS = 10_000;

export type Offsets = ReadonlyMap<string, ModelOffset>;

async function readOffsets(project: string): Promise<Offsets> {
  const { offsets } = await api<{ offsets: Record<string, ModelOffset> }>("GET", projectPath(project, "offsets"));
  return new Map(Object.entries(offsets));
}

/** An offset is no commit, so the view is told when one changes. */
export function useOffsets(project: string, viewer: Viewer | undefined): Reading<Offsets> {
  const reading = useReading(() => readOffsets(project), REFRESH_MS);
  const seen = useRef<Offsets | undefined>(undefined);
  useEffect(() => {
    const [before, now] = [seen.current, reading.data];
    seen.current = now;
    for (const { model, loader } of viewer?.models.peek() ?? []) {
      if (JSON.stringify(before?.get(model)) !== JSON.stringify(now?.get(model))) void loader.catchUp();
    }
  }, [reading.data]);
  return reading;
}
