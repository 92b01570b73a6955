import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { SourceList } from "#protocol";
import { api, modelPath } from "../app/api.ts";
import { translated } from "../i18n/messages.ts";
import { Button } from "../ui/button.tsx";
import { Choice, TextField } from "../ui/form-dialog.tsx";
import { EncodingField } from "./encoding-field.tsx";
import type { Push, Terms } from "./push.ts";
import { t as pushText } from "./push-texts.ts";
import { t } from "./texts.ts";

type Texts = Readonly<Record<"source" | "encoding" | "base" | "propose", string>>;

export interface TypedTerms {
  readonly texts: Texts;
  /** Something was typed of which there is no preview yet. */
  readonly isPending: boolean;
  type(texts: Partial<Texts>): void;
  /** Previews what was typed, if it is new. */
  take(): void;
}

export const baseText = (base: string): string => (/^\d+$/.test(base) ? t("revision", { n: base }) : t("earlierFile"));

export function useTypedTerms(push: Push, first: Omit<Texts, "base" | "propose">): TypedTerms {
  const [texts, setTexts] = useState<Texts>({ ...first, base: "", propose: "" });
  const latest = useRef(texts);
  const taken = useRef(texts);
  const awaited = useRef<Terms | undefined>(undefined);
  const isNew = (name: keyof Texts): boolean => latest.current[name].trim() !== taken.current[name].trim();
  const hasNew = (): boolean => isNew("source") || isNew("encoding") || isNew("base") || isNew("propose");
  return {
    texts,
    isPending: hasNew() || (awaited.current === push.terms.value && push.progress.value !== undefined),
    type(changed) {
      latest.current = { ...latest.current, ...changed };
      setTexts(latest.current);
    },
    take() {
      if (!hasNew()) return;
      const [source, encoding, typedBase, propose] = (["source", "encoding", "base", "propose"] as const).map(
        (name) => latest.current[name].trim() || undefined,
      );
      const { base: chosen, packageModel, match } = push.terms.value;
      // A base that was picked from the list answered a question about the source of that time.
      const base = isNew("base") || isNew("source") ? typedBase : chosen;
      taken.current = latest.current;
      awaited.current = { source, encoding, base, packageModel, propose, match };
      push.rehearse(awaited.current);
    },
  };
}

interface Props {
  readonly model: string;
  readonly push: Push;
  readonly typed: TypedTerms;
}

/** What decides how a file is read, and what it is compared with. */
export function TermsFields({ model, push, typed }: Props): JSX.Element {
  const [sources, setSources] = useState<SourceList["sources"]>([]);
  useEffect(() => {
    // The preview meets the same failure, and tells of it.
    api<SourceList>("GET", `${modelPath(model)}/sources`).then(
      (list) => setSources(list.sources),
      () => undefined,
    );
  }, [model]);
  const terms = push.terms.value;
  const field = (name: keyof Texts, label: string, hint?: string): JSX.Element => (
    <TextField
      label={label}
      hint={hint}
      value={typed.texts[name]}
      onInput={(text) => typed.type({ [name]: text })}
      onDone={typed.take}
    />
  );
  function enter(texts: Partial<Texts>): void {
    typed.type(texts);
    typed.take();
  }
  function chooseBase(base: string): void {
    enter({ base: "" });
    push.rehearse({ ...push.terms.value, base, prefer: undefined });
  }
  const isAsked = push.choices.value.length > 0;
  return (
    <>
      {field("source", t("source"), t("sourceHint"))}
      {sources.length > 0 && (
        <div class="form-row">
          <span class="form-hint">{pushText("knownSources")}</span>
          {sources.map(({ source }) => (
            <Button key={source} onClick={() => enter({ source })}>
              {source}
            </Button>
          ))}
        </div>
      )}
      {push.models.value.length > 0 && (
        <section class="form-question">
          <fieldset class="form-options">
            <legend>{pushText("whichModel")}</legend>
            {push.models.value.map((packageModel) => (
              <Choice
                key={packageModel}
                name="packageModel"
                label={packageModel}
                checked={packageModel === terms.packageModel}
                onChange={() => push.rehearse({ ...terms, packageModel, prefer: undefined })}
              />
            ))}
          </fieldset>
        </section>
      )}
      {isAsked && (
        <section class="form-question">
          <fieldset class="form-options">
            <legend>{t("baseQuestion")}</legend>
            <p class="form-hint">{t("baseHint")}</p>
            {push.choices.value.map(({ base, reason }) => (
              <Choice
                key={base}
                name="base"
                label={baseText(base)}
                hint={translated(reason)}
                checked={base === terms.base}
                onChange={() => chooseBase(base)}
              />
            ))}
          </fieldset>
        </section>
      )}
      <details open={isAsked || push.failure.value !== undefined || terms.encoding !== undefined || undefined}>
        <summary>{pushText("otherTerms")}</summary>
        <div class="form-stack">
          {field("base", t("otherBase"))}
          <EncodingField value={typed.texts.encoding} onChange={(encoding) => enter({ encoding })} />
          {terms.propose === undefined && (
            <Choice
              label={pushText("match")}
              checked={terms.match ?? false}
              onChange={(on) => push.rehearse({ ...terms, match: on || undefined, prefer: undefined })}
            />
          )}
        </div>
      </details>
    </>
  );
}
