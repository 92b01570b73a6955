import { Lock, LockOpen, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { LockList } from "#protocol";
import { IconButton } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { DeleteDialog } from "./deleting/delete-dialog.tsx";
import { RightsNote } from "./fields/field-rights.tsx";
import { altersLocks } from "./fields/locked.ts";
import { timeOf } from "./fields/row.tsx";
import { outermost } from "./outermost.ts";
import { useAnswer } from "./reading.ts";
import { isResource } from "./relations/references.tsx";
import { t } from "./texts.ts";

interface HeadingProps {
  readonly keys: readonly string[];
  readonly title: string;
  readonly detail: string;
}

/** What is selected and who has locked it, with the buttons that lock and delete it. */
export function Heading({ keys, title, detail }: HeadingProps): JSX.Element {
  const { client, outline, rights, ...workspace } = useWorkspace();
  const canEdit = workspace.canEdit && !keys.some(isResource);
  const mayDelete = canEdit && rights.mayDelete(keys);
  const [deleting, setDeleting] = useState(false);
  const single = keys.length === 1;
  const answer = useAnswer<LockList>(
    single ? `/locks?entity=${encodeURIComponent(keys[0])}` : "/locks?limit=10000",
    altersLocks,
  );
  const chosen = new Set(keys);
  const locks = answer?.locks.filter(({ key }) => single || chosen.has(key)) ?? [];
  const liftable = locks.filter(({ key, holder }) => chosen.has(key) && (holder === client.user || rights.isAdmin));
  const lines = locks.map(({ key, name, holder, expires, reason }) => {
    const who = chosen.has(key) ? t("lockedBy", { holder }) : t("lockedThrough", { holder, name: name ?? key });
    return [who, expires && t("until", { time: timeOf(expires) }), reason].filter(Boolean).join(" · ");
  });

  const commitAll = (op: "lock" | "unlock", ids: readonly string[]): unknown =>
    client.commit(ids.map((id) => ({ op, id })));
  return (
    <>
      <header class="inspector-heading">
        <div>
          <h2>{title}</h2>
          <p>{detail}</p>
        </div>
        {canEdit && liftable.length > 0 && (
          <IconButton
            icon={LockOpen}
            label={t("unlock")}
            onClick={() =>
              commitAll(
                "unlock",
                liftable.map(({ key }) => key),
              )
            }
          />
        )}
        {mayDelete && locks.length === 0 && (
          <IconButton icon={Lock} label={t("lock")} onClick={() => commitAll("lock", outermost(keys, outline))} />
        )}
        {mayDelete && <IconButton icon={Trash2} label={t("delete")} onClick={() => setDeleting(true)} />}
      </header>
      {deleting && <DeleteDialog keys={keys} name={title} onClose={() => setDeleting(false)} />}
      <RightsNote keys={keys} />
      {[...new Set(lines)].map((line) => (
        <p key={line} class="inspector-lock" role="status">
          <Lock size={13} aria-hidden /> {line}
        </p>
      ))}
    </>
  );
}
