import { Building2, FileUp, Plus, Upload, UserPlus } from "lucide-preact";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { EXAMPLE_PROJECT, type ImportedModel, type ModelSummary, type ProjectSummary } from "#protocol";
import { go, modelRoute, projectRoute } from "../app/route.ts";
import { session } from "../app/session.ts";
import { language } from "../i18n/language.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { pickFiles, useFileDrop } from "../ui/file-drop.ts";
import { Empty, Failure, Spinner } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { ExportMenu } from "./export-menu.tsx";
import { FILE_ENDINGS } from "./formats.ts";
import { type FileChoices, ImportDialog } from "./import-dialog.tsx";
import { t as importTexts } from "./import-texts.ts";
import { InviteDialog } from "./invite-dialog.tsx";
import { PushDialog } from "./push-dialog.tsx";
import { t } from "./texts.ts";
import { useModels } from "./use-models.ts";
import "./models.css";

/** A file that waits for its dialog: to be pushed into `model`, or else imported. */
interface Arrival extends FileChoices {
  readonly file: File;
  readonly model?: string;
  /** The project to offer for it. */
  readonly into?: string;
  readonly startsAtOnce?: boolean;
  readonly isOneOfSeveral?: boolean;
}

interface Props {
  /** Only its models, and with the role that the user has there. */
  readonly project?: ProjectSummary;
  /** What stands above the list. */
  readonly lead?: (models: readonly ModelSummary[]) => JSX.Element | undefined;
}

export function ModelsPage({ project: only, lead }: Props): JSX.Element {
  const { models, failure, reload } = useModels(only?.project);
  const [filter, setFilter] = useState("");
  const [arrivals, setArrivals] = useState<readonly Arrival[]>([]);
  const [imported, setImported] = useState<ImportedModel>();
  // After several files, or from another project's page, the user is taken to where the files went.
  const [leads, setLeads] = useState(false);
  const [inviting, setInviting] = useState<string>();
  const { role: tokenRole = "viewer", model: onlyModel } = session.value ?? {};
  const role = only?.role ?? tokenRole;
  const canImport = role !== "viewer" && onlyModel === undefined;

  function take(files: File[], model = onlyModel): void {
    if (model !== undefined && files.length > 1) toast(t("oneFile"), "error");
    else {
      const isOneOfSeveral = files.length > 1;
      // A first start opens on the example, and files of one's own do not belong in it.
      const here = only?.project === EXAMPLE_PROJECT && tokenRole !== "member" ? undefined : only?.project;
      const into = here ?? (isOneOfSeveral || only ? importTexts("firstProject") : undefined);
      setImported(undefined);
      setArrivals(files.map((file) => ({ file, model, into, isOneOfSeveral })));
    }
  }
  function noteImport(model: ImportedModel, withTheRest: boolean): void {
    setImported(model);
    const alike = { into: model.project ?? undefined, startsAtOnce: true };
    if (withTheRest) setArrivals((waiting) => waiting.map((each, at) => (at > 0 ? { ...each, ...alike } : each)));
    void reload();
  }
  function next(): void {
    setLeads(arrivals.length === 1 && (only !== undefined || arrivals[0].isOneOfSeveral === true));
    setArrivals((waiting) => waiting.slice(1));
    void reload();
  }
  const arrival = arrivals.at(0);
  const elsewhere = imported && imported.project !== only?.project ? imported : undefined;
  useEffect(() => {
    if (leads && !arrival && elsewhere?.project) go(projectRoute(elsewhere.project));
  }, [leads, arrival]);
  const hover = useFileDrop(role !== "viewer" && !arrival ? take : undefined);
  const target = hover && (hover.model ?? onlyModel);
  const projects = byProject(models ?? [], filter);

  return (
    <div class="models-page">
      {models && lead?.(models)}
      <header>
        {only ? <h2>{t("models")}</h2> : <h1>{t("models")}</h1>}
        {models?.length !== 0 && (
          <input
            type="search"
            aria-label={t("filter")}
            placeholder={t("filter")}
            value={filter}
            onInput={(event) => setFilter(event.currentTarget.value)}
          />
        )}
        {canImport && (
          <Button
            variant="primary"
            icon={Plus}
            onClick={() => pickFiles(take, { multiple: true, endings: FILE_ENDINGS })}
          >
            {t("importFile")}
          </Button>
        )}
      </header>
      {elsewhere && !arrival && <NextAfterImport imported={elsewhere} />}
      {failure !== undefined && <Failure error={failure} retry={reload} />}
      {!models && !failure && <Spinner />}
      {models && projects.length === 0 && (
        <Empty icon={Building2} title={t(models.length > 0 ? "noMatch" : "noModels")}>
          {models.length === 0 && t("noModelsHint")}
        </Empty>
      )}
      {projects.map(([project, members]) => (
        <section key={project} aria-label={project || t("noProject")}>
          {!only && (
            <h2>
              {project || t("noProject")} <span class="badge">{members.length}</span>
            </h2>
          )}
          <ul>
            {members.map((summary) => (
              <ModelRow
                key={summary.id}
                summary={summary}
                isTarget={summary.model === target}
                onPush={role !== "viewer" && !summary.archived ? (files) => take(files, summary.model) : undefined}
                onInvite={role === "admin" ? () => setInviting(summary.model) : undefined}
              />
            ))}
          </ul>
        </section>
      ))}
      {canImport && models && (
        <p class="drop-hint">
          <FileUp size={16} aria-hidden="true" /> {t(models.length > 0 ? "dropHint" : "firstDropHint")}
        </p>
      )}
      {hover && (
        <div class="drop-frame">
          <span>{target === undefined ? t("dropToImport") : t("dropToPush", { model: target })}</span>
        </div>
      )}
      {arrival?.model !== undefined && <PushDialog {...arrival} model={arrival.model} onClose={next} />}
      {arrival && arrival.model === undefined && (
        <ImportDialog
          key={arrivals.length}
          file={arrival.file}
          into={arrival.into}
          startsAtOnce={arrival.startsAtOnce}
          models={models ?? []}
          waiting={arrivals.length - 1}
          onImported={noteImport}
          onPushInstead={(model, choices) => setArrivals([{ ...arrival, ...choices, model }, ...arrivals.slice(1)])}
          onClose={next}
        />
      )}
      {inviting && <InviteDialog model={inviting} onClose={() => setInviting(undefined)} />}
    </div>
  );
}

function NextAfterImport({ imported: { model, project } }: { readonly imported: ImportedModel }): JSX.Element {
  return (
    <p class="after-import" role="status">
      {importTexts(project ? "nextInProject" : "nextInModel")}
      <a class="button button-primary" href={`#${project ? projectRoute(project) : modelRoute(model)}`}>
        {importTexts("goOn")}
      </a>
    </p>
  );
}

interface RowProps {
  readonly summary: ModelSummary;
  readonly isTarget: boolean;
  readonly onPush?: (files: File[]) => void;
  readonly onInvite?: () => void;
}

function ModelRow({
  summary: { model, schema, revision, archived },
  isTarget,
  onPush,
  onInvite,
}: RowProps): JSX.Element {
  return (
    <li class={isTarget ? "model-row drop-target" : "model-row"} data-model={onPush && model}>
      <a href={`#${modelRoute(model)}`}>
        <Building2 size={16} aria-hidden="true" />
        <span class="model-row-name">{model}</span>
      </a>
      {archived && <span class="badge">{t("archived")}</span>}
      <span class="badge">{schema}</span>
      <span class="model-row-revision">{revision === null ? t("damaged") : t("revision", { n: revision })}</span>
      <div class="model-row-actions">
        {onPush && (
          <IconButton
            icon={Upload}
            label={t("pushFile")}
            onClick={() => pickFiles(onPush, { endings: FILE_ENDINGS })}
          />
        )}
        <ExportMenu model={model} iconOnly />
        {onInvite && <IconButton icon={UserPlus} label={t("invite")} onClick={onInvite} />}
      </div>
    </li>
  );
}

/** In the order of their names. The models of no project come last, under "". */
function byProject(models: readonly ModelSummary[], filter: string): [string, ModelSummary[]][] {
  const fold = (text: string): string => text.normalize("NFKC").toLowerCase().trim();
  const { compare } = new Intl.Collator(language.value, { numeric: true });
  const projects = new Map<string, ModelSummary[]>();
  for (const each of [...models].sort((a, b) => compare(a.model, b.model))) {
    const project = each.project ?? "";
    if (!fold(`${each.model}\n${project}`).includes(fold(filter))) continue;
    projects.set(project, [...(projects.get(project) ?? []), each]);
  }
  return [...projects].sort(([a], [b]) => Number(a === "") - Number(b === "") || compare(a, b));
}
