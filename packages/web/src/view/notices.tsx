import { X } from "lucide-preact";
import type { JSX } from "preact";
import { classLabel } from "../i18n/standard-names.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import type { Viewer } from "./viewer.ts";

const MAX_LISTED = 500;

/** What the view has to say, over its lower edge. */
export function Notices({ viewer: { loader, stage } }: { viewer: Viewer }): JSX.Element {
  const workspace = useWorkspace();
  const comparison = workspace.comparison.value;
  const endComparison = (): void => {
    workspace.comparison.value = undefined;
  };
  const progress = loader.progress.value;
  const failure = loader.failure.value;
  const empty = !loader.busy.value && !failure && stage.model.keys().length === 0;
  return (
    <div class="view-notices">
      {progress !== undefined && (
        <label class="view-card">
          {t("loading")} <progress value={progress || undefined} />
        </label>
      )}
      {empty && <p class="view-card">{t("empty")}</p>}
      {failure !== undefined && (
        <p class="view-card" role="alert">
          {t("failed")} {failure instanceof Error && failure.message}
          <Button onClick={() => loader.catchUp()}>{t("retry")}</Button>
        </p>
      )}
      {comparison && !comparison.review && (
        <p class="view-card view-comparison">
          {t("comparing", { from: comparison.from, to: comparison.to })}
          {(["ADDED", "MODIFIED", "DELETED"] as const).map((action) => (
            <span key={action} class={`view-legend view-${action.toLowerCase()}`}>
              {t(action)}
            </span>
          ))}
          <IconButton icon={X} label={t("endComparison")} onClick={endComparison} />
        </p>
      )}
      <Undrawable />
    </div>
  );
}

function Undrawable(): JSX.Element | null {
  const workspace = useWorkspace();
  const keys = [...workspace.undrawable.value];
  workspace.outline.version.value;
  if (keys.length === 0) return null;
  return (
    <details class="view-card view-undrawable">
      <summary>{t("undrawable", { n: keys.length })}</summary>
      <ul>
        {keys.slice(0, MAX_LISTED).map((key) => {
          const node = workspace.outline.get(key);
          return (
            <li key={key}>
              <button type="button" onClick={() => workspace.reveal(key)}>
                {node?.name || key} <small>{node && classLabel(node.type)}</small>
              </button>
            </li>
          );
        })}
        {keys.length > MAX_LISTED && <li>{t("more", { n: keys.length - MAX_LISTED })}</li>}
      </ul>
    </details>
  );
}
