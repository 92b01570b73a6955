import { Lock, LockOpen, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import type { Commit, LockList, Op } from "#protocol";
import type { Outline } from "../tree/outline.ts";
import { IconButton } from "../ui/button.tsx";
import { confirm } from "../ui/dialog.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { useAnswer } from "./reading.ts";
import { isResource } from "./references.tsx";
import { timeOf } from "./row.tsx";
import { t } from "./texts.ts";

const altersLocks = ({ changes }: Commit): boolean =>
  changes.some(
    ({ changeAction, fields }) =>
      changeAction === "DELETED" || fields.some(({ path }) => path[0] === "lock" || path[0] === "container"),
  );

/** Leaves out what is inside another of the keys, since it goes along with that. */
export function outermost(keys: readonly string[], outline: Outline): string[] {
  const all = new Set(keys);
  return keys.filter((key) => {
    const passed = new Set([key]);
    for (let up = outline.get(key)?.parent; up !== undefined && !passed.has(up); up = outline.get(up)?.parent) {
      if (all.has(up)) return false;
      passed.add(up);
    }
    return true;
  });
}

interface HeadingProps {
  readonly keys: readonly string[];
  readonly title: string;
  readonly detail: string;
}

/** What is selected and who has locked it, with the buttons that lock and delete it. */
export function Heading({ keys, title, detail }: HeadingProps): JSX.Element {
  const { client, outline, select, ...workspace } = useWorkspace();
  const canEdit = workspace.canEdit && !keys.some(isResource);
  const single = keys.length === 1;
  const answer = useAnswer<LockList>(
    single ? `/locks?entity=${encodeURIComponent(keys[0])}` : "/locks?limit=10000",
    altersLocks,
  );
  const chosen = new Set(keys);
  const locks = answer?.locks.filter(({ key }) => single || chosen.has(key)) ?? [];
  const liftable = locks.filter(
    ({ key, holder }) => chosen.has(key) && (holder === client.user || client.role === "admin"),
  );
  const lines = locks.map(({ key, name, holder, expires, reason }) => {
    const who = chosen.has(key) ? t("lockedBy", { holder }) : t("lockedThrough", { holder, name: name ?? key });
    return [who, expires && t("until", { time: timeOf(expires) }), reason].filter(Boolean).join(" · ");
  });

  const commitAll = (op: "lock" | "unlock", ids: readonly string[]): unknown =>
    client.commit(ids.map((id) => ({ op, id })));
  const erase = async (): Promise<void> => {
    const ops = outermost(keys, outline).map(
      (id): Op => ({ op: "delete", id, cascade: outline.children(id).length > 0 }),
    );
    const agreed = await confirm({
      title: single ? t("deleteOne", { name: title }) : t("deleteMany", { n: keys.length }),
      message: t(ops.some((op) => "cascade" in op && op.cascade) ? "withContents" : "revertible"),
      action: t("delete"),
      danger: true,
    });
    if (!agreed) return;
    void client.commit(ops);
    select([]);
  };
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
        {canEdit && locks.length === 0 && (
          <IconButton icon={Lock} label={t("lock")} onClick={() => commitAll("lock", outermost(keys, outline))} />
        )}
        {canEdit && <IconButton icon={Trash2} label={t("delete")} onClick={erase} />}
      </header>
      {[...new Set(lines)].map((line) => (
        <p key={line} class="inspector-lock" role="status">
          <Lock size={13} aria-hidden /> {line}
        </p>
      ))}
    </>
  );
}
