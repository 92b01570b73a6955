import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Issue, IssuePatch } from "#protocol";
import { api } from "../app/api.ts";
import { route } from "../app/route.ts";
import { canRaise, type Draft, draft } from "../raising/draft.ts";
import { Choice, FormDialog, Refusal, TextField } from "../ui/form-dialog.tsx";
import { toast } from "../ui/toast.tsx";
import { Fields, TextArea } from "./fields.tsx";
import { drawnViewer, ViewPreview, viewpointOf } from "./pictures.tsx";
import { issuesPath, newId, useChoices } from "./project-issues.ts";
import { showIssue } from "./shown-issue.ts";
import { MAX_TITLE, requestOf, type Split, splitsOf } from "./split-draft.ts";
import { t } from "./texts.ts";
import "./issues.css";

/** The most that the server raises in one request. */
const MAX_AT_ONCE = 1000;

/** While this is on a page, the page's buttons raise issues in the project. */
export function Raising({ project }: { readonly project: string }): JSX.Element | null {
  useLayoutEffect(() => {
    canRaise.value = true;
    return () => {
      canRaise.value = false;
      close();
    };
  }, []);
  return draft.value ? <RaiseDialog project={project} about={draft.value} /> : null;
}

function close(): void {
  draft.value = undefined;
}

function RaiseDialog({ project, about }: { readonly project: string; readonly about: Draft }): JSX.Element {
  const { subjects, change, isInView = false } = about;
  const choices = useChoices(project);
  const splits = useMemo(() => splitsOf(subjects), [subjects]);
  const [split, setSplit] = useState<Split>("one");
  const parts = splits.get(split) ?? [];
  const ids = useMemo(() => parts.slice(0, MAX_AT_ONCE).map(newId), [parts]);
  const isOne = split === "one";
  const [typed, setTyped] = useState<string>();
  const title = typed ?? (isOne ? (about.title ?? (subjects.length === 1 ? subjects[0].title : "")) : "");
  const [description, setDescription] = useState("");
  const [values, setValues] = useState<IssuePatch>({});
  const [keepsView, setKeepsView] = useState(isInView);
  const viewer = isOne ? drawnViewer() : undefined;

  async function raise(): Promise<void> {
    const issues = parts.map((part, at) => ({
      ...requestOf(part, title, description),
      ...values,
      id: ids[at],
      change,
    }));
    if (!isOne) {
      await api("POST", issuesPath(project, "batch"), { body: { issues } });
      toast(t("raisedMany", { n: issues.length }), "success");
      return close();
    }
    const viewpoint = viewer && keepsView ? viewpointOf(viewer, issues[0].elements ?? []) : undefined;
    const here = route.peek();
    const { id, number } = await api<Issue>("POST", issuesPath(project), { body: { ...issues[0], viewpoint } });
    toast(t("raised", { n: number }), "success");
    // Someone who is working down a list stays in it.
    if (isInView && route.peek() === here && draft.peek() === about) showIssue(id);
    if (draft.peek() === about) close();
  }

  return (
    <FormDialog
      title={t("raiseTitle")}
      action={isOne ? t("raise") : t("raiseMany", { n: parts.length })}
      disabled={isOne ? !title.trim() : parts.length > MAX_AT_ONCE}
      onSubmit={raise}
      onClose={close}
    >
      <TextField
        label={t("title")}
        hint={isOne ? undefined : t("titleBefore")}
        maxLength={MAX_TITLE}
        value={title}
        onInput={setTyped}
      />
      <TextArea label={t("description")} value={description} onInput={setDescription} />
      {subjects.length === 1 && (
        <p class="form-hint">{subjects[0].description ?? t("about", { name: subjects[0].title })}</p>
      )}
      {splits.size > 1 && (
        <fieldset class="form-options" aria-label={t("howMany")}>
          {[...splits].map(([each, { length }]) => (
            <Choice
              key={each}
              name="split"
              label={t(each, { n: each === "one" ? subjects.length : length })}
              checked={each === split}
              onChange={() => setSplit(each)}
            />
          ))}
        </fieldset>
      )}
      {parts.length > MAX_AT_ONCE && <Refusal error={t("tooMany", { n: MAX_AT_ONCE })} />}
      <Refusal error={choices.error} retry={choices.reload} />
      {choices.data && (
        <Fields
          values={values}
          choices={choices.data}
          onChange={(patch) => setValues((before) => ({ ...before, ...patch }))}
        />
      )}
      {viewer && (
        <div class="issue-preview">
          <Choice label={t("keepView")} checked={keepsView} onChange={setKeepsView} />
          {keepsView && <ViewPreview viewer={viewer} />}
        </div>
      )}
    </FormDialog>
  );
}
