import type { ComponentChildren, JSX } from "preact";
import type { PushRemarks, UnappliedValue } from "#protocol";
import { NewErrors } from "../history/changes.tsx";
import { LongList } from "../history/long-list.tsx";
import { type NameOf, pathText, valueText } from "../history/value-text.ts";
import { t as importText } from "./import-texts.ts";
import { t } from "./push-texts.ts";

interface Props {
  readonly remarks: PushRemarks;
  readonly nameOf?: NameOf;
}

/** What a push does, and leaves undone, beside its changes. */
export function Remarks({ remarks, nameOf }: Props): JSX.Element {
  const { attachments = [], skippedAttachments = [], convertedUnits, unapplied, packageFindings } = remarks;
  const { encoding, textSample = "" } = remarks;
  const files = [
    ...attachments.map(({ name, action }) => t(action, { name })),
    ...skippedAttachments.map((name) => t("skipped", { name })),
  ];
  return (
    <>
      {unapplied && (
        <Remark title={t("unapplied")} warns>
          <LongList items={unapplied}>{(value) => <Unapplied value={value} nameOf={nameOf} />}</LongList>
        </Remark>
      )}
      {files.length > 0 && (
        <Remark title={t("attachments")} warns={skippedAttachments.length > 0}>
          <LongList items={files}>{(text) => <p>{text}</p>}</LongList>
        </Remark>
      )}
      {convertedUnits && (
        <Remark title={t("units")}>
          <LongList items={convertedUnits}>{({ file, model }) => <p>{t("converted", { file, model })}</p>}</LongList>
        </Remark>
      )}
      {encoding && (
        <Remark title={importText("encoding")}>
          <p>{importText("readAs", { encoding, sample: textSample })}</p>
        </Remark>
      )}
      {packageFindings && (
        <Remark title={t("packageFindings")}>
          <NewErrors findings={packageFindings} />
        </Remark>
      )}
    </>
  );
}

function Remark({
  title,
  warns,
  children,
}: {
  title: string;
  warns?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class={warns ? "form-question" : "form-field"} aria-label={title}>
      <h3>{title}</h3>
      <div class="form-scroll">{children}</div>
    </section>
  );
}

function Unapplied({ value, nameOf }: { value: UnappliedValue; nameOf?: NameOf }): JSX.Element {
  const { key, name, path, file, model, cause, user, revision } = value;
  const values = { file: valueText(file, nameOf), model: valueText(model, nameOf) };
  return (
    <p>
      <strong>{name ?? key}</strong> {path.length > 0 && `› ${pathText(path)}: `}
      {path.length > 0 ? t("values", values) : t(file === null ? "onlyInModel" : "onlyInFile")}{" "}
      <span class="muted">{t(cause, { user, n: revision })}</span>
    </p>
  );
}
