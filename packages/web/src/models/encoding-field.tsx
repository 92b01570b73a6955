import type { JSX } from "preact";
import { useId } from "preact/hooks";
import { t } from "./import-texts.ts";

const ENCODINGS = [
  ["utf-8", "unicode"],
  ["windows-1252", "western"],
  ["windows-1250", "central"],
  ["windows-1251", "cyrillic"],
  ["windows-1253", "greek"],
  ["windows-1254", "turkish"],
  ["windows-1255", "hebrew"],
  ["windows-1256", "arabic"],
  ["windows-1257", "baltic"],
  ["windows-1258", "vietnamese"],
  ["windows-874", "thai"],
  ["gbk", "simplified"],
  ["big5", "traditional"],
  ["shift_jis", "japanese"],
  ["euc-kr", "korean"],
] as const;

interface Props {
  /** Empty leaves it to the server. */
  readonly value: string;
  readonly onChange: (encoding: string) => void;
}

export function EncodingField({ value, onChange }: Props): JSX.Element {
  const id = useId();
  return (
    <div class="form-field">
      <label for={id}>{t("encoding")}</label>
      <select
        id={id}
        value={value}
        aria-describedby={`${id}-hint`}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        <option value="">{t("detect")}</option>
        {ENCODINGS.map(([name, script]) => (
          <option key={name} value={name}>{`${t(script)} (${name})`}</option>
        ))}
      </select>
      <p id={`${id}-hint`} class="form-hint">
        {t("encodingHint")}
      </p>
    </div>
  );
}
