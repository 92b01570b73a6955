import type { JSX } from "preact";
import type { Commit } from "#protocol";
import { EntityHistoryLinks } from "../history/entity-history.tsx";
import { Empty } from "../ui/states.tsx";
import { useAnswer } from "./reading.ts";
import { isResource } from "./relations/references.tsx";
import { t } from "./texts.ts";

/** It is called deleted only once the log has a commit of it, since an address can name any key. */
export function MissingEntity({ entityKey: key }: { readonly entityKey: string }): JSX.Element {
  const log = useAnswer<{ commits: Commit[] }>(
    `/commits?${new URLSearchParams({ entity: key, order: "newest", limit: "1", changes: "matching" })}`,
    ({ changes }) => changes.some((change) => change.key === key),
  );
  if (!log?.commits.length) return <Empty>{t("noSuchKey", { key })}</Empty>;
  return (
    <Empty>
      {t("gone")}
      {!isResource(key) && <EntityHistoryLinks entityKey={key} />}
    </Empty>
  );
}
