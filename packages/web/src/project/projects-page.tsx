import { FolderKanban, Plus } from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ProjectSummary } from "#protocol";
import { Loaded } from "../admin/parts.tsx";
import { listAll, useReading } from "../admin/requests.ts";
import { api } from "../app/api.ts";
import { go, projectRoute } from "../app/route.ts";
import { session } from "../app/session.ts";
import { Button } from "../ui/button.tsx";
import { FormDialog, TextField } from "../ui/form-dialog.tsx";
import { Empty } from "../ui/states.tsx";
import { projectPath } from "./project-path.ts";
import { t } from "./texts.ts";
import "./project.css";

/** As the home page, it leads on to a member's only project. */
export function ProjectsPage({ isHome }: { readonly isHome: boolean }): JSX.Element {
  const projects = useReading(async () => {
    const all = await listAll<ProjectSummary>("/v1/projects", "projects");
    if (isHome && all.length === 1) go(projectRoute(all[0].project), { replace: true });
    return all;
  });
  const [name, setName] = useState<string>();
  const role = session.value?.role;
  async function create(project: string): Promise<void> {
    await api("PUT", projectPath(project), { body: {} });
    go(projectRoute(project));
  }
  return (
    <div class="models-page">
      <header>
        <h1>{t("projects")}</h1>
        {(role === "admin" || role === "editor") && (
          <Button variant="primary" icon={Plus} onClick={() => setName("")}>
            {t("newProject")}
          </Button>
        )}
      </header>
      <Loaded reading={projects}>
        {(all) =>
          all.length === 0 ? (
            <Empty icon={FolderKanban} title={role === "member" ? t("noProjects") : t("noProjectYet")}>
              {t("projectsHint")}
            </Empty>
          ) : (
            <section>
              <ul>
                {all.map((each) => (
                  <li key={each.project} class="model-row">
                    <a href={`#${projectRoute(each.project)}`}>
                      <FolderKanban size={16} aria-hidden="true" />
                      <span class="model-row-name">{each.project}</span>
                    </a>
                    <span class="badge">{t(each.role)}</span>
                  </li>
                ))}
              </ul>
            </section>
          )
        }
      </Loaded>
      {name !== undefined && (
        <FormDialog
          title={t("newProject")}
          action={t("create")}
          disabled={/^\.{0,2}$/.test(name.trim())}
          onSubmit={() => create(name.trim())}
          onClose={() => setName(undefined)}
        >
          <TextField label={t("name")} value={name} onInput={setName} />
        </FormDialog>
      )}
    </div>
  );
}
