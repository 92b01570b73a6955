import { Pencil, Plus, ScanSearch, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Clash, ClashTest, ClashTestRequest } from "#protocol";
import { useAction } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { projectViewRoute, shown } from "../app/route.ts";
import { useInAddress } from "../app/use-address.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { Empty, Spinner } from "../ui/states.tsx";
import { ClashResults, involves } from "./clash-results.tsx";
import { useProjectClashes } from "./project-clashes.ts";
import { TestDialog } from "./test-dialog.tsx";
import { t } from "./texts.ts";

interface Scope {
  readonly project: string;
  /** Only the clashes that this model has a part in. */
  readonly model?: string;
}

export function ClashTabLabel({ project, model }: Scope): JSX.Element {
  const count = useProjectClashes(project).open.value.filter((clash) => involves(clash, model)).length;
  return (
    <>
      {t("clashes")} {count > 0 && <span class="badge clash-count">{count}</span>}
    </>
  );
}

interface Props extends Scope {
  /** Changes with each commit, which may alter a clash's depth and spot though the project records nothing. */
  readonly revision?: number;
}

export function ClashPane({ project, model, revision }: Props): JSX.Element {
  const clashes = useProjectClashes(project);
  const [editing, setEditing] = useState<{ test?: ClashTest }>();
  const { busy, error, run } = useAction(() => clashes.refresh());
  const pane = useRef<HTMLDivElement>(null);
  useInAddress({
    names: ["clash"],
    read: () => ({ clash: clashes.choice.chosen.value?.id }),
    apply({ clash }): void {
      if (clash === undefined) clashes.choice.clear();
      else
        void run(async () => {
          const found = await api<Clash>("GET", clashes.clashPath(clash));
          if (shown.peek().clash === clash) clashes.reveal(found);
        });
    },
  });
  useEffect(() => {
    if (pane.current?.offsetParent || clashes.choice.chosen.peek()) void clashes.refresh();
  }, [revision]);

  const reading = clashes.reading.value;
  const failure = clashes.failure.value;
  const canEdit = reading?.role === "editor" || reading?.role === "manager";
  const results = reading?.results.find(({ test }) => test.name === clashes.test.value) ?? reading?.results[0];
  const start = (body: ClashTestRequest): Promise<void> =>
    run(() => api("PUT", clashes.testPath(t("suggestedName")), { body }));
  async function remove({ name }: ClashTest): Promise<void> {
    const question = {
      title: t("removeQuestion", { name }),
      message: t("removeHint"),
      action: t("remove"),
      danger: true,
    };
    if (await confirm(question)) await run(() => api("DELETE", clashes.testPath(name)));
  }
  function turnTo(name: string): void {
    clashes.test.value = name;
    clashes.choice.clear();
  }
  const suggested = reading?.suggested;
  return (
    <div class="clashes" ref={pane}>
      <Refusal error={failure} retry={() => clashes.refresh()} />
      <Refusal error={error} />
      {!reading && failure === undefined && <Spinner />}
      {reading && !results && (
        <Empty icon={ScanSearch} title={t("noTest")}>
          {t("noTestHint")}
          {canEdit && (
            <div class="form-row">
              {suggested && (
                <Button variant="primary" disabled={busy} onClick={() => start(suggested)}>
                  {t("startSuggested")}
                </Button>
              )}
              <Button onClick={() => setEditing({})}>{t("newTest")}</Button>
            </div>
          )}
        </Empty>
      )}
      {reading && results && (
        <>
          <div class="clash-bar clash-tests">
            <select
              aria-label={t("test")}
              value={results.test.name}
              onChange={(event) => turnTo(event.currentTarget.value)}
            >
              {reading.results.map(({ test }) => (
                <option key={test.name} value={test.name}>
                  {test.name}
                </option>
              ))}
            </select>
            {canEdit && (
              <>
                <IconButton icon={Plus} label={t("newTest")} onClick={() => setEditing({})} />
                <IconButton icon={Pencil} label={t("editTest")} onClick={() => setEditing({ test: results.test })} />
                <IconButton icon={Trash2} label={t("removeTest")} onClick={() => remove(results.test)} />
              </>
            )}
          </div>
          <ClashResults key={results.test.name} clashes={clashes} results={results} model={model} canEdit={canEdit} />
          {model !== undefined && (
            <p class="clash-foot">
              {t("onlyThisModel", { model })}{" "}
              <a href={`#${projectViewRoute(project, { tab: "clashes" })}`}>{t("inProject")}</a>
            </p>
          )}
        </>
      )}
      {editing && <TestDialog clashes={clashes} test={editing.test} onClose={() => setEditing(undefined)} />}
    </div>
  );
}
