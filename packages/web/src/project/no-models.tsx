import { Building2 } from "lucide-preact";
import type { JSX } from "preact";
import { projectRoute } from "../app/route.ts";
import { Empty } from "../ui/states.tsx";
import { t } from "./texts.ts";

/** For a page of a project that has nothing to show until a model is imported. */
export function NoModels({ project }: { readonly project: string }): JSX.Element {
  return (
    <Empty icon={Building2} title={t("noModelYet")}>
      <a href={`#${projectRoute(project)}`}>{t("importUnderModels")}</a>
    </Empty>
  );
}
