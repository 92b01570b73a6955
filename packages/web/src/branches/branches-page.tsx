import { Plus } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Branch } from "#protocol";
import { Loaded, Section, Table, Time } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { modelRoute } from "../app/route.ts";
import { LongList } from "../history/long-list.tsx";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { NewBranchDialog } from "./new-branch-dialog.tsx";
import { PolicySection } from "./policy.tsx";
import { listBranches, POLL_MS } from "./requests.ts";
import { SourcesSection } from "./sources.tsx";
import { t } from "./texts.ts";

export function kindText({ source }: Branch): string {
  if (source === undefined) return t("branch");
  return source === null ? t("proposal") : t("proposalFrom", { source });
}

export function endText({ state, ended }: Branch): string {
  return t(state === "merged" ? "mergedBy" : "closedBy", { user: ended?.by ?? "", n: ended?.revision ?? "" });
}

export function BranchesPage(): JSX.Element {
  const { model, canEdit } = useWorkspace();
  const reading = useReading(() => listBranches(model, "all"), POLL_MS);
  const [isForking, setForking] = useState(false);
  const ended = reading.data?.filter(({ state }) => state !== "open") ?? [];
  const fork = canEdit && (
    <Button variant="primary" icon={Plus} onClick={() => setForking(true)}>
      {t("newBranch")}
    </Button>
  );
  return (
    <div class="admin">
      <a class="branches-back" href={`#${modelRoute(model)}`}>
        {t("backToMain")}
      </a>
      <Section title={t("allBranches")} hint={t("branchesHint")} actions={fork}>
        <Loaded reading={reading}>
          {(all) => <OpenBranches model={model} branches={all.filter(({ state }) => state === "open")} />}
        </Loaded>
        {ended.length > 0 && (
          <details class="branches-ended">
            <summary>{t("ended", { n: ended.length })}</summary>
            <LongList items={ended}>
              {(branch) => (
                <p>
                  <strong>{branch.name}</strong> {endText(branch)}{" "}
                  <span class="muted">{branch.ended && <Time at={branch.ended.time} />}</span>
                </p>
              )}
            </LongList>
          </details>
        )}
      </Section>
      <PolicySection />
      <SourcesSection />
      {isForking && <NewBranchDialog onClose={() => setForking(false)} />}
    </div>
  );
}

export function OpenBranches({
  model,
  branches,
}: {
  readonly model: string;
  readonly branches: readonly Branch[];
}): JSX.Element {
  return (
    <Table columns={[t("name"), t("kind"), t("startedBy"), t("commits"), t("decisions")]} empty={t("noneOpen")}>
      {branches.map((branch) => (
        <OpenBranch key={branch.id} model={model} branch={branch} />
      ))}
    </Table>
  );
}

function OpenBranch({ model, branch }: { readonly model: string; readonly branch: Branch }): JSX.Element {
  const { name, description, by, created, from, revision, approvals } = branch;
  const standing = new Map(approvals.filter((each) => each.revision === revision).map((each) => [each.user, each]));
  return (
    <tr>
      <th scope="row">
        <a href={`#${modelRoute(model, { review: name })}`}>{name}</a>
        {description && <p class="form-hint">{description}</p>}
      </th>
      <td>{kindText(branch)}</td>
      <td>
        {by} · <Time at={created} />
      </td>
      <td data-label={t("commits")}>{revision - from}</td>
      <td>
        {[...standing.values()].map(({ user, decision }) => (
          <span key={user} class="badge" data-decision={decision}>
            {t(decision, { user })}
          </span>
        ))}
      </td>
      <td>
        <a href={`#${modelRoute(model, { branch: name })}`}>{t("openInEditor")}</a>
      </td>
    </tr>
  );
}
