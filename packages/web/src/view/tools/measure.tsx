import { X } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { dot } from "#measures";
import { IconButton } from "../../ui/button.tsx";
import type { Hit, Point } from "../focus.ts";
import type { Viewer } from "../viewer.ts";
import { along } from "./points.ts";
import { t } from "./texts.ts";
import { useClicks } from "./use-clicks.ts";

/** A corner this near to the click, in pixels, is what the user meant. */
const SNAP = 10;

const metres = (length: number): string => t("metres", { n: Math.abs(length).toFixed(3) });

function snapped({ stage }: Viewer, hit: Hit): Hit {
  const [at, corner] = [stage.toScreen(hit.point), stage.toScreen(hit.corner)];
  const { section } = stage;
  const isCutAway = section !== undefined && dot(section.normal.toArray(), hit.corner) + section.constant > 0;
  const isNear = at && corner && Math.hypot(at[0] - corner[0], at[1] - corner[1]) <= SNAP;
  return isNear && !isCutAway ? { ...hit, point: hit.corner } : hit;
}

/** Two clicks give a distance, and a third starts again. */
export function Measure({ viewer, onClose }: { viewer: Viewer; onClose: () => void }): JSX.Element {
  const [hits, setHits] = useState<readonly Hit[]>([]);
  useClicks(viewer, {
    onHit: (hit) => setHits((before) => [...(before.length === 1 ? before : []), snapped(viewer, hit)]),
    onEnd: onClose,
  });
  const step = hits.length === 2 ? along(hits[1].point, hits[0].point, -1) : undefined;
  const length = step && metres(Math.hypot(...step));
  return (
    <>
      <Line viewer={viewer} points={hits.map(({ point }) => point)} label={length} />
      <section class="view-card view-tool" aria-label={t("measure")}>
        <div class="view-measured" role="status">
          {step ? (
            <>
              <strong>{length}</strong>
              {["X", "Y", "Z"].map((axis, at) => (
                <span key={axis}>
                  <span class="muted">{axis}</span> {metres(step[at])}
                </span>
              ))}
              <span>
                <span class="muted">{t("square")}</span> {metres(dot(step, hits[0].normal))}
              </span>
            </>
          ) : (
            t(hits.length === 0 ? "firstPoint" : "secondPoint")
          )}
        </div>
        <IconButton icon={X} label={t("close")} onClick={onClose} />
      </section>
    </>
  );
}

function Line({ viewer, points, label }: { viewer: Viewer; points: readonly Point[]; label?: string }): JSX.Element {
  const ends = points.map((point) => viewer.stage.toScreen(point)).filter((end) => end !== undefined);
  const [from, to] = [ends.at(0), ends.at(1)];
  return (
    <svg class="view-measure" aria-hidden="true">
      {from && to && <line x1={from[0]} y1={from[1]} x2={to[0]} y2={to[1]} />}
      {ends.map(([x, y], at) => (
        <circle key={at} cx={x} cy={y} r={4} />
      ))}
      {from && to && (
        <text x={(from[0] + to[0]) / 2} y={(from[1] + to[1]) / 2 - 10}>
          {label}
        </text>
      )}
    </svg>
  );
}
