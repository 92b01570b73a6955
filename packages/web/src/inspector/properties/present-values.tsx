import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { HeldValue, PropertyValues, ValueTypes } from "#protocol";
import { language } from "../../i18n/language.ts";
import { Row } from "../fields/row.tsx";
import { wordsFor } from "../fields/values.ts";
import { t } from "../texts.ts";
import { t as say } from "./property-form-texts.ts";
import type { Reading } from "./property-readings.ts";
import { largestFirst, unitOf } from "./property-writes.ts";

const MOST_LISTED = 6;

function linesOf(values: readonly HeldValue[], count: number, types?: ValueTypes): string[] {
  const words = (held: HeldValue): string =>
    [wordsFor(held.value) || t("empty"), unitOf(held, held.valueType, types)].filter(Boolean).join(" ");
  const listed = largestFirst(values, words).slice(0, MOST_LISTED);
  const others = values.length - listed.reduce((sum, group) => sum + group.length, 0);
  const lacking = count - values.length;
  return [
    ...listed.map((group) => say("times", { n: group.length, value: words(group[0]) })),
    ...(others > 0 ? [say("others", { n: others })] : []),
    ...(lacking > 0 ? [say("lacking", { n: lacking })] : []),
  ];
}

interface PresentValuesProps extends Reading<PropertyValues> {
  /** How many entities are selected. */
  readonly count: number;
  readonly types?: ValueTypes;
}

/** What a property is on the selected entities, commonest value first. */
export function PresentValues({ answer, failed, count, types }: PresentValuesProps): JSX.Element {
  const lines = useMemo(
    () => answer && linesOf(answer.values, count - answer.missing.length, types),
    [answer, count, types, language.value],
  );
  return (
    <Row label={say("now")} name="present-values">
      <span class={lines ? "inspector-text" : "inspector-text muted"}>
        {lines?.join("\n") ?? say(failed ? "unread" : "reading")}
      </span>
    </Row>
  );
}
