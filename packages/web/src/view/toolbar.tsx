import { batch } from "@preact/signals";
import { Box, DoorOpen, Eye, EyeOff, Focus, LayoutPanelLeft, Maximize, Palette, Ruler, Scissors } from "lucide-preact";
import type { JSX } from "preact";
import { useContext, useState } from "preact/hooks";
import { BLANK_SCHEME, colouringOf } from "../query/colouring.ts";
import { RaiseButton } from "../raising/raise-button.tsx";
import { selectionDraft } from "../raising/selection-draft.ts";
import { IconButton } from "../ui/button.tsx";
import { WorkspaceContext } from "../workspace/workspace.ts";
import { t as colourText } from "./colour-texts.ts";
import { t } from "./texts.ts";
import { Measure } from "./tools/measure.tsx";
import { middlePlane, Section } from "./tools/section.tsx";
import { Storeys } from "./tools/storeys.tsx";
import { t as toolText } from "./tools/texts.ts";
import type { Viewer } from "./viewer.ts";
import "./tools/tools.css";

/** The tools over the view, for one model or for several. */
export function Toolbar({ viewer }: { viewer: Viewer }): JSX.Element {
  const workspace = useContext(WorkspaceContext);
  const scheme = workspace && colouringOf(workspace).scheme;
  const { spaces, openings, section, plane } = viewer;
  const [isMeasuring, setMeasuring] = useState(false);
  const selections = viewer.models.value.flatMap((drawn) => drawn.workspace?.selection ?? []);
  const nothingSelected = selections.every(({ value }) => value.length === 0);
  const toggleSection = (): void =>
    batch(() => {
      section.value = undefined;
      plane.value = plane.value ? undefined : middlePlane(viewer);
    });
  return (
    <div class="view-controls">
      <fieldset class="view-tools view-card" aria-label={t("tools")}>
        <IconButton icon={Maximize} label={t("fit")} onClick={() => viewer.fitSelection()} />
        <IconButton icon={LayoutPanelLeft} label={t("lookDown")} onClick={() => viewer.lookDown()} />
        <hr />
        {selections.length > 0 && (
          <>
            <IconButton icon={EyeOff} label={t("hide")} disabled={nothingSelected} onClick={() => viewer.hide()} />
            <IconButton icon={Focus} label={t("isolate")} disabled={nothingSelected} onClick={() => viewer.isolate()} />
            <IconButton
              icon={Eye}
              label={t("showAll")}
              disabled={!viewer.anyHidden.value}
              onClick={() => viewer.showAll()}
            />
            <hr />
          </>
        )}
        <IconButton
          icon={Box}
          label={t("spaces")}
          pressed={spaces.value}
          onClick={() => {
            spaces.value = !spaces.value;
          }}
        />
        <IconButton
          icon={DoorOpen}
          label={t("openings")}
          pressed={openings.value}
          onClick={() => {
            openings.value = !openings.value;
          }}
        />
        {scheme && (
          <IconButton
            icon={Palette}
            label={colourText("colours")}
            pressed={scheme.value !== undefined}
            onClick={() => {
              scheme.value = scheme.value ? undefined : BLANK_SCHEME;
            }}
          />
        )}
        <hr />
        <IconButton
          icon={Ruler}
          label={toolText("measure")}
          pressed={isMeasuring}
          onClick={() => setMeasuring(!isMeasuring)}
        />
        <IconButton
          icon={Scissors}
          label={toolText("section")}
          pressed={plane.value !== undefined}
          onClick={toggleSection}
        />
        <RaiseButton
          iconOnly
          label="fromView"
          onDraft={() => selectionDraft(viewer.models.peek().flatMap((drawn) => drawn.workspace ?? []))}
        />
        <Storeys viewer={viewer} />
      </fieldset>
      {plane.value && <Section viewer={viewer} plane={plane.value} />}
      {isMeasuring && <Measure viewer={viewer} onClose={() => setMeasuring(false)} />}
    </div>
  );
}
