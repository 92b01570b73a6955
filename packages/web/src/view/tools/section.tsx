import { ArrowLeftRight, X } from "lucide-preact";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { dot } from "#measures";
import { Button, IconButton } from "../../ui/button.tsx";
import type { Point, SectionPlane } from "../focus.ts";
import type { Viewer } from "../viewer.ts";
import { along } from "./points.ts";
import { t } from "./texts.ts";
import { useClicks } from "./use-clicks.ts";

/** Each takes away the side from which the view first looks. */
const AXES = { X: [1, 0, 0], Y: [0, -1, 0], Z: [0, 0, 1] } as const;
/** A cut in a face itself would flicker, so it lies this far behind it, in metres. */
const BEHIND_FACE = 0.01;
const STEP = 0.01;

/** From where to where the building reaches along a direction. Terrain counts only if there is nothing else. */
function reach({ stage }: Viewer, direction: Point): [low: number, high: number] {
  const bodies = stage.bodies();
  const built = bodies.filter(({ element }) => element.kind === "element" && element.type !== "IfcSite");
  let [low, high] = [Infinity, -Infinity];
  for (const { box } of built.length > 0 ? built : bodies) {
    const ends = direction.map((part, axis) => [box.min.getComponent(axis) * part, box.max.getComponent(axis) * part]);
    low = Math.min(
      low,
      ends.reduce((sum, pair) => sum + Math.min(...pair), 0),
    );
    high = Math.max(
      high,
      ends.reduce((sum, pair) => sum + Math.max(...pair), 0),
    );
  }
  return low <= high ? [low, high] : [0, 0];
}

export function middlePlane(viewer: Viewer, normal: Point = AXES.Y): SectionPlane {
  const [low, high] = reach(viewer, normal);
  return { normal, point: along([0, 0, 0], normal, (low + high) / 2) };
}

/** Sets the plane across an axis or along a face, and slides it through the building. */
export function Section({ viewer, plane }: { viewer: Viewer; plane: SectionPlane }): JSX.Element {
  const { normal, point } = plane;
  const [isPicking, setPicking] = useState(false);
  const cut = (next: SectionPlane | undefined): void => {
    viewer.plane.value = next;
    setPicking(false);
  };
  useClicks(
    viewer,
    isPicking
      ? {
          onHit: (hit) => cut({ normal: hit.normal, point: along(hit.point, hit.normal, -BEHIND_FACE) }),
          onEnd: () => setPicking(false),
        }
      : undefined,
  );
  // The slider runs the same way whichever side is kept, and along an axis it gives that coordinate.
  const largest = normal.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const direction = along([0, 0, 0], normal, Math.sign(largest));
  const [low, high] = useMemo(() => reach(viewer, direction), [String(direction), viewer.busy.value]);
  const position = dot(point, direction);
  return (
    <section class="view-card view-tool" aria-label={t("section")}>
      {Object.entries(AXES).map(([axis, across]) => (
        <IconButton
          key={axis}
          label={t("across", { axis })}
          pressed={Math.abs(dot(normal, across)) > 1 - 1e-9}
          onClick={() => cut(middlePlane(viewer, across))}
        >
          {axis}
        </IconButton>
      ))}
      <Button variant="quiet" aria-pressed={isPicking} onClick={() => setPicking(!isPicking)}>
        {t("atFace")}
      </Button>
      {isPicking ? (
        <span role="status">{t("clickFace")}</span>
      ) : (
        <>
          <input
            type="range"
            aria-label={t("position")}
            min={(low - STEP).toFixed(2)}
            max={(high + STEP).toFixed(2)}
            step={STEP}
            value={position}
            onInput={({ currentTarget }) =>
              cut({ normal, point: along(point, direction, currentTarget.valueAsNumber - position) })
            }
          />
          <span class="view-position">{t("metres", { n: position.toFixed(2) })}</span>
        </>
      )}
      <IconButton
        icon={ArrowLeftRight}
        label={t("flip")}
        onClick={() => cut({ point, normal: along([0, 0, 0], normal, -1) })}
      />
      <IconButton icon={X} label={t("close")} onClick={() => cut(undefined)} />
    </section>
  );
}
