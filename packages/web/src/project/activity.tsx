import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ActivityItem, ActivityList, ProjectSummary } from "#protocol";
import { Loaded, Section, Table, Time } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { modelRoute } from "../app/route.ts";
import { translatedTitle } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { t as words } from "./activity-texts.ts";
import { projectPath } from "./project-path.ts";
import { t } from "./texts.ts";

const REFRESH_MS = 5000;

export function Activity({ project: { project } }: { readonly project: ProjectSummary }): JSX.Element {
  const [after, setAfter] = useState<string>();
  return (
    <Section
      title={t("activity")}
      hint={t("activityHint")}
      actions={after && <Button onClick={() => setAfter(undefined)}>{t("newest")}</Button>}
    >
      <Page key={after} project={project} after={after} onOlder={setAfter} />
    </Section>
  );
}

interface PageProps {
  readonly project: string;
  readonly after?: string;
  readonly onOlder: (after: string) => void;
}

function Page({ project, after, onOlder }: PageProps): JSX.Element {
  const read = (): Promise<ActivityList> => api("GET", projectPath(project, "activity"), { query: { after } });
  const page = useReading(read, after ? undefined : REFRESH_MS);
  return (
    <Loaded reading={page}>
      {({ activity, next }) => (
        <>
          <Table columns={[t("when"), t("user"), t("what")]} empty={t("noActivity")}>
            {activity.map((item) => (
              <tr key={item.id}>
                <td>
                  <Time at={item.time} />
                </td>
                <td>{item.user}</td>
                <td>
                  {sentence(item)}
                  {item.message && (
                    <span class="muted">
                      {" "}
                      · {item.kind === "commit" ? translatedTitle(item.message) : item.message}
                    </span>
                  )}
                </td>
                <td>
                  {item.kind === "commit" && <a href={`#${modelRoute(item.name)}`}>{t("open")}</a>}
                  {item.kind.startsWith("branch.") && item.model !== undefined && (
                    <a href={`#${modelRoute(item.model, { review: item.name })}`}>{item.model}</a>
                  )}
                </td>
              </tr>
            ))}
          </Table>
          {next && <Button onClick={() => onOlder(next)}>{t("older")}</Button>}
        </>
      )}
    </Loaded>
  );
}

function sentence({ kind, name, revision = 0, role, count = 0 }: ActivityItem): string {
  return words(kind, { name, revision, count, role: role ? t(role) : "" });
}
