import type { JSX } from "preact";
import type { ProjectSummary, Schedule } from "#protocol";
import { Loaded, Section, Table, Time } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { api, download } from "../app/api.ts";
import { modelRoute } from "../app/route.ts";
import { listModels } from "../models/use-models.ts";
import { t as navigationText } from "../project/navigation-texts.ts";
import { projectPath } from "../project/project-path.ts";
import { t as projectText } from "../project/texts.ts";
import { Button } from "../ui/button.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { t } from "./texts.ts";

/** A schedule opens in the table of its first model. */
export function Schedules({ project: { project } }: { readonly project: ProjectSummary }): JSX.Element {
  const reading = useReading(async () => {
    const [{ schedules }, models] = await Promise.all([
      api<{ schedules: Schedule[] }>("GET", projectPath(project, "schedules")),
      listModels(project),
    ]);
    return { schedules, first: (models.find(({ archived }) => !archived) ?? models.at(0))?.model };
  });
  const save = (name: string): Promise<void> =>
    download(projectPath(project, "schedules", name, "table"), { format: "xlsx" }, `${name}.xlsx`).catch(
      (error: unknown) => toast(messageOf(error), "error"),
    );
  const columns = [projectText("name"), projectText("query"), projectText("models"), t("savedBy")];
  return (
    <Section title={navigationText("schedules")} hint={t("schedulesHint")}>
      <Loaded reading={reading}>
        {({ schedules, first }) => (
          <>
            <Table columns={columns} empty={t("noSchedules")}>
              {schedules.map(({ name, where, models, by, time }) => {
                const model = models?.at(0) ?? first;
                return (
                  <tr key={name}>
                    <th scope="row">
                      {model ? <a href={`#${modelRoute(model, {}, { schedule: name })}`}>{name}</a> : name}
                    </th>
                    <td>
                      <code>{where}</code>
                    </td>
                    <td>{models?.join(", ") ?? projectText("allModels")}</td>
                    <td>
                      {by} · <Time at={time} />
                    </td>
                    <td>
                      <Button onClick={() => save(name)}>{projectText("download")}</Button>
                    </td>
                  </tr>
                );
              })}
            </Table>
            {first !== undefined && (
              <p class="project-more">
                <a href={`#${modelRoute(first, {}, { table: "" })}`}>{t("openTable", { model: first })}</a>
              </p>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}
