import { GitMerge, GitPullRequestClosed } from "lucide-preact";
import type { JSX } from "preact";
import type { Branch } from "#protocol";
import { Time } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { request } from "../app/api.ts";
import { modelRoute, show } from "../app/route.ts";
import { useShown } from "../app/use-address.ts";
import { endText, kindText } from "../branches/branches-page.tsx";
import { branchPath, POLL_MS } from "../branches/requests.ts";
import { t as branchText } from "../branches/texts.ts";
import { PresentLengthUnit } from "../history/length-unit.tsx";
import { Refusal } from "../ui/form-dialog.tsx";
import { useFocusHandover } from "../ui/skip-link.tsx";
import { Empty, Failure, messageOf, Spinner } from "../ui/states.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { Actions } from "./actions.tsx";
import { BeforeAndAfter } from "./before-and-after.tsx";
import { Panels, panelNamed } from "./panels.tsx";
import { type PanelName, Status } from "./status.tsx";
import { t } from "./texts.ts";
import { useReview } from "./use-review.ts";
import "./review.css";

/** The workspace around it is the model's, which the branch would change. */
export function ReviewPage({ name }: { readonly name: string }): JSX.Element {
  const { model } = useWorkspace();
  const read = async (): Promise<Branch> => (await request("GET", branchPath(model, name))).json();
  const { data: branch, error, reload } = useReading(read, POLL_MS);
  const links = (
    <p class="form-row">
      <a href={`#${modelRoute(model)}`}>{branchText("backToMain")}</a>
      <a href={`#${modelRoute(model, { view: "branches" })}`}>{branchText("allBranches")}</a>
    </p>
  );
  if (!branch) return error ? <Empty title={error}>{links}</Empty> : <Spinner />;
  if (branch.state === "open") return <OpenReview key={branch.id} branch={branch} error={error} refresh={reload} />;
  return (
    <Empty icon={branch.state === "merged" ? GitMerge : GitPullRequestClosed} title={name}>
      <p role="status">{endText(branch)}</p>
      {links}
    </Empty>
  );
}

interface Props {
  readonly branch: Branch;
  /** Why the branch could not be read again. */
  readonly error?: string;
  readonly refresh: () => Promise<void>;
}

function OpenReview({ branch, error, refresh }: Props): JSX.Element {
  const { model } = useWorkspace();
  const { reviewing, failure, retry } = useReview(branch, refresh);
  useFocusHandover();
  const panel = panelNamed(useShown("tab"));
  const setPanel = (tab: PanelName): void => show({ tab });
  const reason = failure === undefined ? error : messageOf(failure);
  return (
    <div class="review" aria-busy={!reviewing?.isCurrent}>
      <header class="review-head">
        <div>
          <h2>{t("title", { name: branch.name, model })}</h2>
          <p class="muted">
            {kindText(branch)} · {branch.by} · <Time at={branch.created} />
            {branch.description && ` · ${branch.description}`} ·{" "}
            <a href={`#${modelRoute(model, { branch: branch.name })}`}>{branchText("openInEditor")}</a>
          </p>
        </div>
        {reviewing && <Actions reviewing={reviewing} />}
      </header>
      {!reviewing && (failure === undefined ? <Spinner /> : <Failure error={failure} retry={retry} />)}
      {reviewing && (
        <PresentLengthUnit model={model}>
          <Refusal error={reason && t("outOfDate", { reason })} retry={retry} />
          <Status review={reviewing.review} onShow={setPanel} />
          <div class="review-body">
            <div class="review-panels">
              <Panels reviewing={reviewing} active={panel} onChange={setPanel} />
            </div>
            <BeforeAndAfter review={reviewing.review} />
          </div>
        </PresentLengthUnit>
      )}
    </div>
  );
}
