import type { JSX } from "preact";
import type { Branch, ProjectSummary } from "#protocol";
import { Loaded, Section } from "../admin/parts.tsx";
import { useReading } from "../admin/requests.ts";
import { modelRoute } from "../app/route.ts";
import { OpenBranches } from "../branches/branches-page.tsx";
import { listBranches } from "../branches/requests.ts";
import { t as branchText } from "../branches/texts.ts";
import { listModels } from "../models/use-models.ts";
import { t as navigationText } from "../project/navigation-texts.ts";
import { NoModels } from "../project/no-models.tsx";
import { t } from "./texts.ts";

/** Each reading asks every model, so it is slower than that of one model's branches. */
const REFRESH_MS = 10_000;

async function readBranches(project: string): Promise<{ model: string; branches: Branch[] }[]> {
  const models = (await listModels(project)).filter(({ archived }) => !archived);
  const all = await Promise.all(
    models.map(async ({ model }) => ({ model, branches: await listBranches(model, "open") })),
  );
  return all.toSorted((a, b) => Number(a.branches.length === 0) - Number(b.branches.length === 0));
}

/** The open branches and proposals of all a project's models. The models that have some come first. */
export function Reviews({ project }: { readonly project: ProjectSummary }): JSX.Element {
  const reading = useReading(() => readBranches(project.project), REFRESH_MS);
  return (
    <Section title={navigationText("reviews")} hint={t("reviewsHint")}>
      <Loaded reading={reading}>
        {(models) =>
          models.length === 0 ? (
            <NoModels project={project.project} />
          ) : (
            models.map(({ model, branches }) => (
              <section key={model} class="project-reviews" aria-label={model}>
                <header>
                  <h3>{model}</h3>
                  <a href={`#${modelRoute(model, { view: "branches" })}`}>{branchText("allBranches")}</a>
                </header>
                <OpenBranches model={model} branches={branches} />
              </section>
            ))
          )
        }
      </Loaded>
    </Section>
  );
}
