import type { JSX } from "preact";
import { UPLOAD_TRIES } from "#protocol";
import { byteSize } from "../i18n/byte-size.ts";
import { t as importTexts } from "./import-texts.ts";
import { t } from "./texts.ts";
import type { Progress } from "./upload.ts";

export function ProgressBar({ progress: { sent, total, retry } }: { readonly progress: Progress }): JSX.Element {
  if (retry) {
    return (
      <p class="upload-progress" role="alert">
        {importTexts("busy", { seconds: Math.ceil(retry.seconds), nextTry: retry.nextTry, tries: UPLOAD_TRIES })}
      </p>
    );
  }
  const isSending = sent < total;
  return (
    <label class="upload-progress">
      {isSending ? t("sending", { sent: byteSize(sent, total), total: byteSize(total) }) : t("reading")}
      <progress key={isSending} {...(isSending && { value: sent, max: total })} />
    </label>
  );
}
