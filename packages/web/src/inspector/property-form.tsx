import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { Op, SetForm, ValueForm, ValueTypes } from "#protocol";
import { propertyLabel, setLabel } from "../i18n/standard-names.ts";
import { Button } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { Control } from "./control.tsx";
import { Note, RefusalNote } from "./refusal-note.tsx";
import { fieldOf, useRefusal } from "./refusals.ts";
import { Row } from "./row.tsx";
import { t } from "./texts.ts";
import { parse } from "./values.ts";

const CUSTOM = "*";
const KINDS: readonly ValueForm[] = [
  { kind: "string", valueType: "IfcLabel" },
  { kind: "text", valueType: "IfcText" },
  { kind: "boolean", valueType: "IfcBoolean" },
  { kind: "integer", valueType: "IfcInteger" },
  ...["Real", "LengthMeasure", "AreaMeasure", "VolumeMeasure", "MassMeasure"].map(
    (name): ValueForm => ({ kind: "real", valueType: `Ifc${name}` }),
  ),
];

interface PropertyFormProps {
  readonly keys: readonly string[];
  /** The sets to offer, each with the properties to offer. */
  readonly sets: readonly SetForm[];
  readonly types?: ValueTypes;
  readonly action: string;
}

/** Sets one property, of the standard or the user's own, on some entities in one commit. */
export function PropertyForm({ keys, sets, types, action }: PropertyFormProps): JSX.Element {
  const { client } = useWorkspace();
  const id = useId();
  const [entry, setEntry] = useState({
    set: "",
    ownSet: "",
    property: "",
    ownProperty: "",
    kind: "IfcLabel",
    text: "",
  });
  const [outcome, setOutcome] = useState<{ field?: string; fault?: string; status?: string }>({});
  const refusal = useRefusal(outcome.field ?? "");
  const change = (part: Partial<typeof entry>): void => {
    setEntry((earlier) => ({ ...earlier, ...part }));
    setOutcome(({ field }) => ({ field }));
  };

  const offered = sets.find(({ name }) => name === entry.set)?.properties.filter(({ form }) => form.kind !== "other");
  const custom = entry.set === CUSTOM || entry.property === CUSTOM;
  const pset = entry.set === CUSTOM ? entry.ownSet.trim() : entry.set;
  const name = custom ? entry.ownProperty.trim() : entry.property;
  const form = custom
    ? KINDS.find((each) => each.valueType === entry.kind)
    : offered?.find((each) => each.name === name)?.form;

  const submit = (event: Event): void => {
    event.preventDefault();
    if (!form || !pset || !name) return;
    refusal.dismiss();
    const parsed = parse(entry.text, form);
    if ("fault" in parsed || parsed.value === null) {
      setOutcome({ fault: "fault" in parsed ? parsed.fault : t("needsValue") });
      return;
    }
    const value = custom ? { type: entry.kind, value: parsed.value } : parsed.value;
    const ops = keys.map((key): Op => ({ op: "setProperty", id: key, pset, name, value }));
    const field = fieldOf(ops);
    setOutcome({ field, status: t("sending") });
    client.commit(ops).then(
      ({ revision }) => setOutcome({ status: t("applied", { n: revision }) }),
      () => setOutcome({ field }),
    );
  };

  const choice = (part: "set" | "property" | "kind", label: string, options: string[][]): JSX.Element => (
    <Row label={label} control={`${id}-${part}`}>
      <select
        id={`${id}-${part}`}
        value={entry[part]}
        onChange={(event) =>
          change({ text: "", ...(part === "set" && { property: "" }), [part]: event.currentTarget.value })
        }
      >
        {(part === "kind" ? options : [["", t("choose")], ...options, [CUSTOM, t("custom")]]).map(
          ([value, text = value]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ),
        )}
      </select>
    </Row>
  );
  const naming = (part: "ownSet" | "ownProperty", label: string): JSX.Element => (
    <Row label={label} control={`${id}-${part}`}>
      <input
        id={`${id}-${part}`}
        type="text"
        maxLength={255}
        value={entry[part]}
        onInput={(event) => change({ [part]: event.currentTarget.value })}
      />
    </Row>
  );
  return (
    <form class="inspector-form" onSubmit={submit}>
      {choice(
        "set",
        t("propertySet"),
        sets.map((set) => [set.name, setLabel(set.name)]),
      )}
      {entry.set === CUSTOM && naming("ownSet", t("setName"))}
      {offered &&
        choice(
          "property",
          t("property"),
          offered.map((each) => [each.name, propertyLabel(pset, each.name)]),
        )}
      {custom && naming("ownProperty", t("propertyName"))}
      {custom &&
        choice(
          "kind",
          t("valueType"),
          KINDS.map(({ valueType = "" }) => [valueType]),
        )}
      {form && (
        <Row label={t("value")} control={id} note={outcome.fault && <Note id={`${id}-note`} reason={outcome.fault} />}>
          <Control
            id={id}
            form={form}
            text={entry.text}
            unit={form.valueType && types?.units[form.valueType]}
            faultId={outcome.fault && `${id}-note`}
            onType={(text) => change({ text })}
            onDone={() => {}}
          />
        </Row>
      )}
      <RefusalNote {...refusal} />
      <div class="inspector-submit">
        <span role="status">{outcome.status}</span>
        {form && (
          <Button type="submit" disabled={!pset || !name}>
            {action}
          </Button>
        )}
      </div>
    </form>
  );
}
