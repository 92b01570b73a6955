import type { Signal } from "@preact/signals";
import { ChevronRight, Ellipsis, Move3d, SquareArrowOutUpRight } from "lucide-preact";
import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { ModelOffset } from "#protocol";
import { go, modelRoute } from "../app/route.ts";
import { translated } from "../i18n/messages.ts";
import type { ModelTree } from "../tree/found-actions.tsx";
import { t as treeText } from "../tree/texts.ts";
import { TreeRows } from "../tree/tree-rows.tsx";
import { useTree } from "../tree/use-tree.ts";
import { Menu } from "../ui/menu.tsx";
import { Failure, Spinner } from "../ui/states.tsx";
import type { Viewer } from "../view/viewer.ts";
import { useWorkspace, WorkspaceContext } from "../workspace/workspace.ts";
import { ModelHeading } from "./model-heading.tsx";
import type { OpenModels, ProjectModel } from "./open-models.ts";
import { t } from "./texts.ts";

/** By model. Each section keeps its own entry, for what acts on all of them. */
export type Trees = Signal<ReadonlyMap<string, ModelTree>>;

interface RowsProps {
  readonly open: OpenModels;
  readonly searched: Signal<string>;
  readonly trees: Trees;
  readonly scroller: RefObject<HTMLElement | null>;
  readonly onChosen?: () => void;
}

interface ModelSectionProps extends RowsProps {
  readonly entry: ProjectModel;
  readonly viewer?: Viewer;
  readonly offset?: ModelOffset;
  readonly onOffset?: (model: string) => void;
}

/** One model's part of the project's tree. */
export function ModelSection({ entry, viewer, offset, onOffset, ...rows }: ModelSectionProps): JSX.Element {
  const { model, workspace, error } = entry;
  const [isOpened, setOpened] = useState(true);
  const newest = workspace?.selection.value.at(-1);
  useLayoutEffect(() => {
    if (newest !== undefined) setOpened(true);
  }, [newest]);
  const searching = rows.searched.value.trim() !== "";
  const isOpen = isOpened || searching;
  const items = [
    { label: t("openAlone"), icon: SquareArrowOutUpRight, onSelect: () => go(modelRoute(model)) },
    ...(onOffset ? [{ label: t("offset"), icon: Move3d, onSelect: () => onOffset(model) }] : []),
  ];
  const menu = <Menu label={t("actionsOf", { model })} icon={Ellipsis} items={items} iconOnly />;
  return (
    <section aria-label={model}>
      <ModelHeading model={model} viewer={viewer} end={menu}>
        <button
          type="button"
          class="federated-name"
          title={model}
          aria-expanded={isOpen}
          disabled={searching}
          onClick={() => setOpened(!isOpened)}
        >
          <ChevronRight size={12} aria-hidden="true" />
          <span>{model}</span>
        </button>
        {offset && (
          <span class="badge" title={t("offsetIs", { by: offset.by.join(", "), rotation: offset.rotation ?? 0 })}>
            {t("hasOffset")}
          </span>
        )}
      </ModelHeading>
      {error !== undefined && <Failure error={error} retry={() => rows.open.retry(entry)} />}
      {!workspace && error === undefined && <Spinner />}
      <WorkspaceContext.Provider value={workspace}>
        {workspace && <Rows {...rows} isOpen={isOpen} />}
      </WorkspaceContext.Provider>
    </section>
  );
}

function Rows({
  open,
  searched,
  trees,
  scroller,
  onChosen,
  isOpen,
}: RowsProps & { isOpen: boolean }): JSX.Element | null {
  const workspace = useWorkspace();
  const { model, outline } = workspace;
  const tree = useTree(searched, () => open.deselectOthers(workspace));
  useLayoutEffect(() => {
    trees.value = new Map(trees.peek()).set(model, { workspace, tree });
  });
  useLayoutEffect(
    () => () => {
      trees.value = new Map([...trees.peek()].filter(([, each]) => each.workspace !== workspace));
    },
    [workspace],
  );
  const failure = outline.failure.value;
  if (!isOpen) return null;
  if (!outline.ready.value) return failure ? <Failure error={failure} /> : <Spinner />;
  return (
    <>
      {failure !== undefined && <p class="federated-note tree-warning">{treeText("outOfDate")}</p>}
      {tree.rows.length === 0 && !tree.found.isWaiting && (
        <p class="federated-note muted">
          {translated(tree.found.reason) ?? treeText(tree.query ? "nothingFound" : "nothing")}
        </p>
      )}
      <TreeRows tree={tree} label={model} within={scroller} onChosen={onChosen} />
    </>
  );
}
