import type { ComponentType, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { isNarrow } from "../app/narrow-screen.ts";
import { readPreference, writePreference } from "../preferences/preferences.ts";
import type { TablePanelProps } from "../table/table-panel.tsx";
import { readBatches } from "../table/typed-cells.ts";
import { Boundary } from "../ui/boundary.tsx";
import { Failure, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

const LOWEST = 160;
const INITIAL = 340;
/** What the top bar and the panes above keep of the window. */
const LEFT_OVER = 120;
const KEY_STEPS: Readonly<Record<string, number>> = { ArrowUp: 26, ArrowDown: -26 };

/** The table's place under the panes. Its code is loaded when it is first shown, and it then stays, with what was typed. */
export function TableDock(props: TablePanelProps): JSX.Element {
  const { client } = useWorkspace();
  const [height, setHeight] = useState(() => Number(readPreference("table-pane")) || INITIAL);
  const [{ Panel, error }, setLoaded] = useState<{ Panel?: ComponentType<TablePanelProps>; error?: unknown }>({});
  useEffect(() => {
    if (Panel || (!props.isShown && readBatches(client.modelId, client.user).length === 0)) return;
    import("../table/table-panel.tsx").then(
      ({ TablePanel }) => setLoaded({ Panel: TablePanel }),
      (error: unknown) => setLoaded({ error }),
    );
  }, [props.isShown]);
  const highest = Math.max(LOWEST, innerHeight - LEFT_OVER);
  const resize = (wanted: number): void => {
    const next = Math.round(Math.min(highest, Math.max(LOWEST, wanted)));
    setHeight(next);
    writePreference("table-pane", String(next));
  };
  return (
    <section
      class="table-dock"
      aria-label={t("table")}
      hidden={!props.isShown}
      style={{ height: isNarrow.value ? undefined : `${height}px` }}
    >
      <hr
        class="pane-edge"
        tabIndex={0}
        aria-orientation="horizontal"
        aria-label={t("tableHeight")}
        aria-valuemin={LOWEST}
        aria-valuemax={highest}
        aria-valuenow={height}
        onPointerDown={(event) => {
          event.preventDefault();
          event.currentTarget.setPointerCapture(event.pointerId);
        }}
        onPointerMove={({ currentTarget, pointerId, clientY }) => {
          if (currentTarget.hasPointerCapture(pointerId)) resize(innerHeight - clientY);
        }}
        onDblClick={() => resize(INITIAL)}
        onKeyDown={({ key }) => key in KEY_STEPS && resize(height + KEY_STEPS[key])}
      />
      <Boundary>{Panel && <Panel {...props} />}</Boundary>
      {!Panel && props.isShown && (error ? <Failure error={error} retry={() => location.reload()} /> : <Spinner />)}
    </section>
  );
}
