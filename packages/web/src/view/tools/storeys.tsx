import { batch } from "@preact/signals";
import { Map as MapIcon } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { IconButton } from "../../ui/button.tsx";
import { t as viewText } from "../texts.ts";
import type { Viewer } from "../viewer.ts";
import { t } from "./texts.ts";

/** After a plan, the camera goes back to where the view first looked from. In radians. */
const FROM_PLAN = { around: 0.61, down: 1.17 };

/** The storey of the selection, or else the one on which most things stand. */
function likelyStorey({ models, storeys, stage }: Viewer): string | undefined {
  const all = storeys.value;
  for (const { workspace } of models.value) {
    const line = workspace?.outline.index.ancestry(workspace.selection.value.at(-1)) ?? [];
    const own = line.find((node) => all.some(({ key }) => key === node.key));
    if (own) return own.key;
  }
  const counts = new Map<string | undefined, number>();
  for (const { box } of stage.bodies()) {
    const key = (all.findLast(({ height }) => height <= box.min.z + 0.1) ?? all.at(0))?.key;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return ([...counts].sort((a, b) => b[1] - a[1]).at(0) ?? [all.at(0)?.key])[0];
}

/** Cuts everything above a storey, and shows that as a plan: from the top and without perspective. */
export function Storeys({ viewer }: { viewer: Viewer }): JSX.Element | null {
  const { section, plane, stage } = viewer;
  const [wantsPlan, setWantsPlan] = useState(false);
  const isPlan = wantsPlan && section.value !== undefined;
  useLayoutEffect(() => {
    if (!isPlan) return setWantsPlan(false);
    stage.setParallel(true);
    viewer.lookDown();
  }, [isPlan, section.value]);
  const wasPlan = useRef(false);
  useLayoutEffect(() => {
    if (wasPlan.current && !isPlan) {
      stage.setParallel(false);
      stage.lookDown();
      stage.orbit(FROM_PLAN.around, FROM_PLAN.down);
      viewer.fit();
    }
    wasPlan.current = isPlan;
  }, [isPlan]);

  const cutAt = (key: string | undefined): void =>
    batch(() => {
      plane.value = undefined;
      section.value = key;
    });
  const togglePlan = (): void => {
    if (!isPlan) cutAt(section.value ?? likelyStorey(viewer));
    setWantsPlan(!isPlan);
  };
  const storeys = viewer.storeys.value.toReversed();
  if (storeys.length === 0) return null;
  const groups = viewer.models.value.map(({ model, workspace }) => {
    // Names arrive and change with the outline.
    workspace?.outline.version.value;
    const options = storeys
      .filter((storey) => storey.model === model)
      .map(({ key, height }) => (
        <option key={key} value={key}>
          {workspace?.outline.get(key)?.name || t("metres", { n: height.toFixed(2) })}
        </option>
      ));
    return { model, options };
  });
  return (
    <>
      <IconButton icon={MapIcon} label={t("plan")} pressed={isPlan} onClick={togglePlan} />
      <select
        aria-label={viewText("section")}
        value={section.value ?? ""}
        onChange={({ currentTarget }) => cutAt(currentTarget.value || undefined)}
      >
        <option value="">{viewText("noSection")}</option>
        {groups.length === 1
          ? groups[0].options
          : groups.map(
              ({ model, options }) =>
                options.length > 0 && (
                  <optgroup key={model} label={model}>
                    {options}
                  </optgroup>
                ),
            )}
      </select>
    </>
  );
}
