import { Box, DoorOpen, Eye, EyeOff, Focus, LayoutPanelLeft, Maximize, Palette } from "lucide-preact";
import type { JSX } from "preact";
import { BLANK_SCHEME, colouringOf } from "../query/colouring.ts";
import { IconButton } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t as colourText } from "./colour-texts.ts";
import { t } from "./texts.ts";
import type { Viewer } from "./viewer.ts";

export function Toolbar({ viewer }: { viewer: Viewer }): JSX.Element {
  const workspace = useWorkspace();
  const { selection, hidden, isolated, outline } = workspace;
  const { scheme } = colouringOf(workspace);
  const { spaces, openings, section } = viewer;
  const nothingSelected = selection.value.length === 0;
  const storeys = viewer.loader.storeys.value;
  // Names arrive and change with the outline.
  outline.version.value;
  return (
    <fieldset class="view-tools view-card" aria-label={t("tools")}>
      <IconButton icon={Maximize} label={t("fit")} onClick={() => viewer.fitSelection()} />
      <IconButton icon={LayoutPanelLeft} label={t("lookDown")} onClick={() => viewer.lookDown()} />
      <hr />
      <IconButton icon={EyeOff} label={t("hide")} disabled={nothingSelected} onClick={() => viewer.hide()} />
      <IconButton icon={Focus} label={t("isolate")} disabled={nothingSelected} onClick={() => viewer.isolate()} />
      <IconButton
        icon={Eye}
        label={t("showAll")}
        disabled={hidden.value.size === 0 && !isolated.value}
        onClick={() => viewer.showAll()}
      />
      <hr />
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
      <IconButton
        icon={Palette}
        label={colourText("colours")}
        pressed={scheme.value !== undefined}
        onClick={() => {
          scheme.value = scheme.value ? undefined : BLANK_SCHEME;
        }}
      />
      {storeys.length > 0 && (
        <select
          aria-label={t("section")}
          value={section.value ?? ""}
          onChange={({ currentTarget }) => {
            section.value = currentTarget.value || undefined;
          }}
        >
          <option value="">{t("noSection")}</option>
          {[...storeys].reverse().map(({ key }) => (
            <option key={key} value={key}>
              {outline.get(key)?.name || key}
            </option>
          ))}
        </select>
      )}
    </fieldset>
  );
}
