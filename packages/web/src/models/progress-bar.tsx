import type { JSX } from "preact";
import { language } from "../i18n/language.ts";
import { t } from "./texts.ts";
import type { Progress } from "./upload.ts";

export function ProgressBar({ progress: { sent, total } }: { readonly progress: Progress }): JSX.Element {
  const [unit, size] = total < 1e6 ? ["kilobyte", 1e3] : ["megabyte", 1e6];
  const inUnits = (bytes: number): string =>
    (bytes / size).toLocaleString(language.value, { style: "unit", unit, maximumFractionDigits: 1 });
  const isSending = sent < total;
  return (
    <label class="upload-progress">
      {isSending ? t("sending", { sent: inUnits(sent), total: inUnits(total) }) : t("reading")}
      <progress key={isSending} {...(isSending && { value: sent, max: total })} />
    </label>
  );
}
