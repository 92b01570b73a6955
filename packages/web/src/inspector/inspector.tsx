import type { JSX } from "preact";
import { Empty } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import "./inspector.css";
import { LockedContext, useLockedByOther } from "./fields/locked.ts";
import { OneEntity } from "./one-entity.tsx";
import { StrayRefusals } from "./refusals/refusal-note.tsx";
import { SeveralEntities } from "./several-entities.tsx";
import { t } from "./texts.ts";

export function Inspector(): JSX.Element {
  const { selection } = useWorkspace();
  const keys = selection.value;
  const locked = useLockedByOther(keys.length === 1 ? keys[0] : undefined);
  return (
    <div class="inspector">
      <StrayRefusals />
      {keys.length === 0 && <Empty>{t("nothingSelected")}</Empty>}
      <LockedContext.Provider value={locked}>
        {keys.length === 1 && <OneEntity key={keys[0]} entityKey={keys[0]} />}
      </LockedContext.Provider>
      {keys.length > 1 && <SeveralEntities keys={keys} />}
    </div>
  );
}
