import type { IssueElement, IssuePatch } from "#protocol";
import { UsageError } from "../failure.ts";
import type { RemoteOptions } from "../remote/remote.ts";
import { t } from "../texts/issues.ts";

export interface FieldOptions extends RemoteOptions {
  readonly title?: string;
  readonly description?: string;
  readonly status?: string;
  readonly assignee?: string;
  readonly due?: string;
  readonly type?: string;
  readonly priority?: string;
  readonly stage?: string;
  readonly label?: readonly string[];
  readonly model?: string;
  readonly element?: readonly string[];
}

const OPTIONAL_FIELDS = ["description", "assignee", "due", "type", "priority", "stage"] as const;

function elementsOf({ model, element }: FieldOptions): IssueElement[] | undefined {
  const keys = element?.filter(Boolean);
  if (model !== undefined && keys === undefined) throw new UsageError(t("modelNeedsElement"));
  return keys?.map((key) => {
    if (model === undefined) throw new UsageError(t("elementNeedsModel"));
    return { model, key };
  });
}

/** Only the fields whose flags are given. An empty text empties its field. */
export function fieldsOf(options: FieldOptions): IssuePatch {
  const fields = {
    title: options.title,
    status: options.status,
    ...Object.fromEntries(OPTIONAL_FIELDS.map((name) => [name, options[name] === "" ? null : options[name]])),
    labels: options.label?.filter(Boolean),
    elements: elementsOf(options),
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}
