import { FileText } from "lucide-preact";
import type { JSX } from "preact";
import { download, modelPath } from "../app/api.ts";
import { Menu, type MenuItem } from "../ui/menu.tsx";
import { messageOf } from "../ui/states.tsx";
import { toast } from "../ui/toast.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./texts.ts";

const FORMATS = ["html", "xlsx"] as const;

export function ReportMenu({ at }: { readonly at?: string }): JSX.Element {
  const { model, project, branch } = useWorkspace();
  const itemsOf = (label: "modelAs" | "projectAs", path: string, name: string): MenuItem[] =>
    FORMATS.map((format) => ({
      label: t(label, { format: format === "html" ? "HTML" : "Excel" }),
      onSelect: () =>
        download(`${path}/findings/report`, { format, at }, `${name} report.${format}`).catch((error: unknown) =>
          toast(messageOf(error), "error"),
        ),
    }));
  // A revision's number means something else in each of the project's models.
  const spansProject = project !== undefined && branch === undefined && !/^\d+$/.test(at ?? "");
  const items = [
    ...itemsOf("modelAs", modelPath(model), model),
    ...(spansProject ? itemsOf("projectAs", `/v1/projects/${encodeURIComponent(project)}`, project) : []),
  ];
  return <Menu label={t("report")} icon={FileText} items={items} />;
}
