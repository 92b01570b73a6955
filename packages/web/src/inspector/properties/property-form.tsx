import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Change, PropertyNames, SetForm, ValueForm, ValueTypes } from "#protocol";
import { propertyLabel, setLabel } from "../../i18n/standard-names.ts";
import { Button } from "../../ui/button.tsx";
import { toast } from "../../ui/toast.tsx";
import { useWorkspace } from "../../workspace/workspace.ts";
import { Control } from "../fields/control.tsx";
import { useFieldRights } from "../fields/field-rights.tsx";
import { useLocked } from "../fields/locked.ts";
import { Row } from "../fields/row.tsx";
import { Note, RefusalNote } from "../refusals/refusal-note.tsx";
import { fieldOf, useRefusal } from "../refusals/refusals.ts";
import { t } from "../texts.ts";
import { PresentValues } from "./present-values.tsx";
import { t as say } from "./property-form-texts.ts";
import { type PropertyAddress, readHeldValues, usePropertyValues } from "./property-readings.ts";
import { controlFor, type Kinds, propertyWrites } from "./property-writes.ts";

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
  /** The sets to offer, each with the standard's properties. */
  readonly sets: readonly SetForm[];
  /** The sets and properties that the entities have, to offer first. */
  readonly present?: PropertyNames["sets"];
  readonly types?: ValueTypes;
  readonly action: string;
}

/** How the last try went. It says nothing about another selection or another property. */
interface Outcome {
  readonly address?: PropertyAddress;
  readonly field?: string;
  readonly fault?: string;
  readonly isWaiting?: boolean;
  /** The revision that it made. */
  readonly saved?: number;
}

/** Sets one property on some entities in one commit: one that they have, one of the standard, or the user's own. */
export function PropertyForm({ keys, sets, present = [], types, action }: PropertyFormProps): JSX.Element {
  const workspace = useWorkspace();
  const { client } = workspace;
  const id = useId();
  const isLocked = useLocked();
  const [entry, setEntry] = useState({
    set: "",
    ownSet: "",
    property: "",
    ownProperty: "",
    kind: "IfcLabel",
    text: "",
  });
  const custom = entry.set === CUSTOM || entry.property === CUSTOM;
  const pset = entry.set === CUSTOM ? entry.ownSet.trim() : entry.set;
  const name = custom ? entry.ownProperty.trim() : entry.property;
  const address = useMemo(
    () => (pset && name ? { keys, pset, name } : undefined),
    [keys.length === 1 ? keys[0] : keys, pset, name],
  );
  const rightTo = useFieldRights(keys);
  const why = address && rightTo({ kind: "property", set: pset, name }).why;
  const reading = usePropertyValues(address);
  const [last, setLast] = useState<Outcome>({});
  const outcome = last.address === address ? last : {};
  const refusal = useRefusal(outcome.field ?? "");

  /** The revision of the values that showed when the typing began. */
  const seen = useRef<number | undefined>(undefined);
  const shownRevision = (): number => reading.answer?.revision ?? client.revision;
  const change = (part: Partial<typeof entry>): void => {
    if (part.text !== undefined) seen.current = part.text === "" ? undefined : (seen.current ?? shownRevision());
    setEntry((earlier) => ({ ...earlier, ...part }));
    setLast(({ address, field }) => ({ address, field }));
  };
  const showing = useRef<PropertyAddress | undefined>(undefined);
  useLayoutEffect(() => {
    showing.current = address;
    return () => {
      showing.current = undefined;
    };
  }, [address]);
  useLayoutEffect(() => {
    if (!address) return;
    const chosen = new Set(address.keys);
    const rewrites = ({ key, fields }: Change): boolean =>
      chosen.has(key) && fields.some(({ path }) => path[0] === pset && (path[1] ?? name) === name);
    return client.on("commit", ({ revision, changes }) => {
      if (changes.some(rewrites)) setLast((now) => (now.saved !== undefined && now.saved < revision ? {} : now));
    });
  }, [client, address]);

  const templated = sets.find((set) => set.name === pset)?.properties.filter(({ form }) => form.kind !== "other") ?? [];
  const kinds: Kinds = {
    held: reading.answer?.values ?? [],
    standard: templated.find((each) => each.name === name)?.form,
    chosen: KINDS.find((each) => each.valueType === entry.kind),
    types,
  };
  const { form, unit, isKept } = useMemo(
    () => controlFor(kinds),
    [reading.answer, kinds.standard, kinds.chosen, types],
  );
  const isNamed = custom || name !== "";

  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (!address) return;
    refusal.dismiss();
    const base = seen.current ?? shownRevision();
    const waiting: Outcome = { address, isWaiting: true };
    setLast(waiting);
    const held = reading.answer?.values ?? (await readHeldValues(workspace, address));
    // A plain value keeps the type that it finds, and otherwise takes the standard's.
    const writes =
      held || kinds.standard
        ? propertyWrites(address, entry.text, { ...kinds, held: held ?? [] })
        : { fault: say("kindUnknown") };
    if ("fault" in writes) {
      if (showing.current !== address) toast(`${name}: ${t("notSaved")} ${writes.fault}`, "error");
      return setLast({ address, fault: writes.fault });
    }
    seen.current = undefined;
    const sent: Outcome = { ...waiting, field: fieldOf(writes.ops) };
    setLast(sent);
    const ended = await client.commit(writes.ops, { base }).then(
      ({ revision }): Outcome => ({ address, saved: revision }),
      (): Outcome => ({ address, field: sent.field }),
    );
    setLast((now) => (now === sent ? ended : now));
  };

  const choice = (part: "set" | "property" | "kind", label: string, options: ComponentChildren): JSX.Element => (
    <Row label={label} control={`${id}-${part}`}>
      <select
        id={`${id}-${part}`}
        value={entry[part]}
        onChange={(event) =>
          change({ text: "", ...(part === "set" && { property: "" }), [part]: event.currentTarget.value })
        }
      >
        {options}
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
  const status = outcome.isWaiting ? t("sending") : outcome.saved && t("applied", { n: outcome.saved });
  return (
    <form class="inspector-form" onSubmit={submit}>
      {choice(
        "set",
        t("propertySet"),
        <Names present={present.map((set) => set.name)} standard={sets} picked={entry.set} labelOf={setLabel} />,
      )}
      {entry.set === CUSTOM && naming("ownSet", t("setName"))}
      {entry.set !== "" &&
        entry.set !== CUSTOM &&
        choice(
          "property",
          t("property"),
          <Names
            present={present.find((set) => set.name === pset)?.properties ?? []}
            standard={templated}
            picked={entry.property}
            labelOf={(each) => propertyLabel(pset, each)}
          />,
        )}
      {custom && naming("ownProperty", t("propertyName"))}
      {isNamed &&
        (custom || reading.answer) &&
        !isKept &&
        choice(
          "kind",
          t("valueType"),
          KINDS.map(({ valueType }) => <option key={valueType}>{valueType}</option>),
        )}
      {custom && isKept && (
        <Row label={t("valueType")}>
          <span class="inspector-text">{form?.valueType}</span>
        </Row>
      )}
      {address && (keys.length > 1 || kinds.held.length > 0) && (
        <PresentValues {...reading} count={keys.length} types={types} />
      )}
      {isNamed && form && (
        <Row label={t("value")} control={id} note={outcome.fault && <Note id={`${id}-note`} reason={outcome.fault} />}>
          <Control
            id={id}
            form={form}
            text={entry.text}
            unit={unit}
            saved={Boolean(status)}
            faultId={outcome.fault && `${id}-note`}
            onType={(text) => change({ text })}
            onDone={() => {}}
          />
        </Row>
      )}
      {why && <p class="inspector-hint">{why}</p>}
      <RefusalNote {...refusal} />
      <div class="inspector-submit">
        <span role="status">{status}</span>
        {isNamed && (
          <Button type="submit" disabled={!address || isLocked || why !== undefined}>
            {action}
          </Button>
        )}
      </div>
    </form>
  );
}

interface NamesProps {
  readonly present: readonly string[];
  readonly standard: readonly { readonly name: string }[];
  /** It stays in the list when the next selection lacks it, since the form still sets it. */
  readonly picked: string;
  readonly labelOf: (name: string) => string;
}

/** The options for a set or for a property. */
function Names({ present, standard, picked, labelOf }: NamesProps): JSX.Element {
  const had = new Set(present.filter(Boolean));
  const others = standard.map(({ name }) => name).filter((name) => !had.has(name));
  const isListed = ["", CUSTOM, ...had, ...others].includes(picked);
  const option = (name: string): JSX.Element => (
    <option key={name} value={name} selected={name === picked}>
      {labelOf(name)}
    </option>
  );
  return (
    <>
      <option value="">{t("choose")}</option>
      {!isListed && option(picked)}
      {had.size > 0 && <optgroup label={say("present")}>{[...had].map(option)}</optgroup>}
      {had.size > 0 && others.length > 0 && <optgroup label={say("standard")}>{others.map(option)}</optgroup>}
      {had.size === 0 && others.map(option)}
      <option value={CUSTOM}>{t("custom")}</option>
    </>
  );
}
