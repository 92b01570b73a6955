import { X } from "lucide-preact";
import type { JSX } from "preact";
import { translated } from "../i18n/messages.ts";
import { classLabel } from "../i18n/standard-names.ts";
import { Button, IconButton } from "../ui/button.tsx";
import type { Workspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";
import type { Viewer } from "./viewer.ts";

const MAX_LISTED = 500;

/** What the view has to say, over its lower edge. */
export function Notices({ viewer }: { viewer: Viewer }): JSX.Element {
  const models = viewer.models.value;
  const loaders = models.map(({ loader }) => loader);
  const compared = models.find(({ workspace }) => workspace?.comparison.value)?.workspace;
  const comparison = compared?.comparison.value;
  const endComparison = (): void => {
    if (compared) compared.comparison.value = undefined;
  };
  const shares = loaders.map(({ progress }) => progress.value);
  const progress = shares.some((share) => share !== undefined)
    ? shares.reduce<number>((sum, share) => sum + (share ?? 1), 0) / shares.length
    : undefined;
  const failure = loaders.map((loader) => loader.failure.value).find((each) => each !== undefined);
  const empty =
    models.length > 0 && !viewer.busy.value && !failure && loaders.every(({ current }) => current.keys().length === 0);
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
          {t("failed")} {failure instanceof Error && translated(failure.message)}
          <Button onClick={() => Promise.all(loaders.map((loader) => loader.catchUp()))}>{t("retry")}</Button>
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
      <Undrawable workspaces={models.flatMap(({ workspace }) => workspace ?? [])} />
    </div>
  );
}

function Undrawable({ workspaces }: { workspaces: readonly Workspace[] }): JSX.Element | null {
  const keys = workspaces.flatMap((workspace) => {
    workspace.outline.version.value;
    return [...workspace.undrawable.value].map((key) => ({ workspace, key }));
  });
  if (keys.length === 0) return null;
  return (
    <details class="view-card view-undrawable">
      <summary>{t("undrawable", { n: keys.length })}</summary>
      <ul>
        {keys.slice(0, MAX_LISTED).map(({ workspace, key }) => {
          const node = workspace.outline.get(key);
          return (
            <li key={`${workspace.model} ${key}`}>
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
