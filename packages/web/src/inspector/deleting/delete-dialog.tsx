import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { type ClassCount, type Commit, type DeletePreview, type Loss, type Op, ProblemError } from "#protocol";
import { api, modelPath } from "../../app/api.ts";
import { classLabel } from "../../i18n/standard-names.ts";
import { Button } from "../../ui/button.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Failure, Spinner } from "../../ui/states.tsx";
import type { Outline, OutlineNode } from "../../workspace/outline.ts";
import { useWorkspace } from "../../workspace/workspace.ts";
import { isOpening, outermost } from "../outermost.ts";
import { t } from "./delete-texts.ts";
import "./delete-dialog.css";

const NAMES_SHOWN = 3;

interface DeleteDialogProps {
  readonly keys: readonly string[];
  /** What a single entity is called. */
  readonly name: string;
  readonly onClose: () => void;
}

/** Lists what a delete takes along and what it leaves behind, and commits the ops that the list was made for. */
export function DeleteDialog({ keys, name, onClose }: DeleteDialogProps): JSX.Element {
  const { client, outline, select, connection } = useWorkspace();
  const online = connection.value === "online";
  const { preview, failure } = usePreview(keys, online);
  const unreachable = !online || (failure instanceof ProblemError && failure.problem.code === "unavailable");
  const ready = unreachable || preview !== undefined;
  const erase = (): void => {
    void client.commit(preview?.ops ?? opsFromOutline(keys, outline));
    onClose();
    select([]);
  };
  const actions = (
    <>
      <Button onClick={onClose}>{t("cancel")}</Button>
      <Button variant="danger" disabled={!ready} onClick={erase}>
        {t("delete")}
      </Button>
    </>
  );
  return (
    <Dialog title={keys.length === 1 ? t("titleOne", { name }) : t("titleMany")} onClose={onClose} actions={actions}>
      <div class="delete-dialog">
        {preview && <Answered preview={preview} />}
        {!preview && unreachable && <Estimated goes={countedInOutline(keys, outline)} />}
        {ready && <p>{t("revertible")}</p>}
        {!ready && (failure ? <Failure error={failure} /> : <Spinner label={t("asking")} />)}
      </div>
    </Dialog>
  );
}

/** What goes with an entity follows from which entities exist and how they are related. */
const altersStructure = ({ changes }: Commit): boolean =>
  changes.some(({ type, changeAction }) => changeAction !== "MODIFIED" || type.startsWith("IfcRel"));

function usePreview(keys: readonly string[], online: boolean): { preview?: DeletePreview; failure?: unknown } {
  const { client, model } = useWorkspace();
  const [outcome, setOutcome] = useState<{ preview?: DeletePreview; failure?: unknown }>({});
  useEffect(() => {
    if (!online) return;
    let asking = new AbortController();
    const ask = (): void => {
      asking.abort();
      asking = new AbortController();
      const { signal } = asking;
      api<DeletePreview>("POST", `${modelPath(model)}/delete-preview`, { body: { keys }, signal }).then(
        (preview) => setOutcome({ preview }),
        (failure) => signal.aborted || setOutcome({ failure }),
      );
    };
    ask();
    const end = client.on("commit", (commit) => altersStructure(commit) && ask());
    return () => {
      end();
      asking.abort();
      setOutcome({});
    };
  }, [client, keys.join(" "), online]);
  return outcome;
}

const total = (classes: readonly ClassCount[]): number => classes.reduce((sum, { count }) => sum + count, 0);

function Answered({ preview: { goes, stays, propertySets, relationships } }: { preview: DeletePreview }): JSX.Element {
  return (
    <>
      <Classes title={t("goes", { n: total(goes) })} classes={goes} />
      <p>{t("alsoGoes", { sets: propertySets, relationships })}</p>
      {stays.length > 0 && <Classes title={t("stays")} classes={stays} />}
    </>
  );
}

function Estimated({ goes }: { goes: readonly ClassCount[] }): JSX.Element {
  return (
    <>
      <p role="status">{t("offline")}</p>
      <Classes title={t("goesAtLeast", { n: total(goes) })} classes={goes} />
    </>
  );
}

interface ClassesProps {
  readonly title: string;
  readonly classes: readonly (ClassCount & { readonly loses?: Loss })[];
}

function Classes({ title, classes }: ClassesProps): JSX.Element {
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      <ul>
        {classes.map(({ type, count, entities, loses }) => {
          const named = entities.slice(0, NAMES_SHOWN).map(({ name }) => name || t("unnamed"));
          return (
            <li key={`${type} ${loses}`}>
              {`${count} × ${classLabel(type)}`}
              {loses && ` · ${t(loses)}`}
              <small>
                {named.join(", ")} {count > named.length && t("more", { n: count - named.length })}
              </small>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

const opsFromOutline = (keys: readonly string[], outline: Outline): Op[] =>
  outermost(keys, outline).map((id) => ({ op: "delete", id, cascade: outline.children(id).length > 0 }));

/** The tree shows one parent of each entity, so more may go than it knows of. */
function countedInOutline(keys: readonly string[], outline: Outline): ClassCount[] {
  const nodes = new Set<OutlineNode>(keys.flatMap((key) => outline.get(key) ?? []));
  for (const node of nodes) if (!isOpening(node)) for (const child of outline.children(node.key)) nodes.add(child);
  const classes = new Map<string, ClassCount>();
  for (const node of nodes) {
    const counted = classes.get(node.type) ?? { type: node.type, count: 0, entities: [] };
    counted.count = counted.entities.push(node);
    classes.set(node.type, counted);
  }
  return [...classes.values()].sort((a, b) => b.count - a.count);
}
