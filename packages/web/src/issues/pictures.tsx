import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { IssueElement, ViewpointRequest } from "#protocol";
import { request } from "../app/api.ts";
import { openViewer } from "../view/open-viewer.ts";
import { saveView } from "../view/saved-view.ts";
import type { Viewer } from "../view/viewer.ts";
import { issuesPath } from "./project-issues.ts";
import { t } from "./texts.ts";

/** The longer side of a snapshot, in pixels. */
const SNAPSHOT_SIDE = 900;

const withoutPrefix = (dataUrl: string): string => dataUrl.slice(dataUrl.indexOf(",") + 1);

export function base64Of(file: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(withoutPrefix(String(reader.result)));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

function copy(source: HTMLCanvasElement | ImageBitmap, target: HTMLCanvasElement, side: number): void {
  const scale = Math.min(1, side / Math.max(source.width, source.height));
  target.width = Math.ceil(source.width * scale);
  target.height = Math.ceil(source.height * scale);
  const context = target.getContext("2d");
  if (!context) return;
  context.imageSmoothingQuality = "high";
  context.fillStyle = getComputedStyle(document.body).backgroundColor;
  context.fillRect(0, 0, target.width, target.height);
  context.drawImage(source, 0, 0, target.width, target.height);
}

/** The 3D view, once it has drawn something. */
export function drawnViewer(): Viewer | undefined {
  const viewer = openViewer.value;
  return viewer?.stage.hasDrawn.value ? viewer : undefined;
}

export function viewpointOf(viewer: Viewer, selection: readonly IssueElement[]): ViewpointRequest {
  const canvas = document.createElement("canvas");
  copy(viewer.stage.canvas, canvas, SNAPSHOT_SIDE);
  return { view: saveView(viewer, selection), snapshot: withoutPrefix(canvas.toDataURL("image/png")) };
}

/** The snapshot that would be taken now. */
export function ViewPreview({ viewer }: { readonly viewer: Viewer }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(
    () =>
      viewer.stage.shownFrom.subscribe(
        () => canvas.current && copy(viewer.stage.canvas, canvas.current, SNAPSHOT_SIDE),
      ),
    [viewer],
  );
  return <canvas ref={canvas} class="issue-picture" role="img" aria-label={t("picture")} />;
}

interface PictureProps {
  readonly project: string;
  readonly issue: string;
  readonly hash: string;
  /** In pixels: no more of it is kept. */
  readonly side?: number;
}

/** Fetched when it comes into sight, and drawn on a canvas, since an image's address would need the token. */
export function Picture({ project, issue, hash, side = SNAPSHOT_SIDE }: PictureProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [hasFailed, setFailed] = useState(false);
  useEffect(() => {
    const target = canvas.current;
    if (!target) return;
    const stop = new AbortController();
    const draw = async (): Promise<void> => {
      const response = await request("GET", issuesPath(project, issue, "pictures", hash), { signal: stop.signal });
      const bitmap = await createImageBitmap(await response.blob());
      copy(bitmap, target, side);
      bitmap.close();
      target.removeAttribute("aria-busy");
    };
    const sight = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      sight.disconnect();
      draw().catch(() => setFailed(!stop.signal.aborted));
    });
    target.setAttribute("aria-busy", "true");
    sight.observe(target);
    return () => {
      sight.disconnect();
      stop.abort();
    };
  }, [hash]);
  if (hasFailed) return <span class="issue-picture muted">{t("noPicture")}</span>;
  return <canvas ref={canvas} class="issue-picture" role="img" aria-label={t("picture")} />;
}
