import type { JSX } from "preact";
import { useContext } from "preact/hooks";
import type { Change, ChangeAction, Conflict, Difference, Field, Finding, JsonValue } from "#protocol";
import { translated } from "../i18n/messages.ts";
import { classLabel } from "../i18n/standard-names.ts";
import { MetresPerUnit } from "./length-unit.tsx";
import { LongList } from "./long-list.tsx";
import { wordMovement } from "./movement-text.ts";
import { t } from "./texts.ts";
import { type NameOf, pathText, valueText } from "./value-text.ts";
import "./changes.css";

const ACTIONS: readonly ChangeAction[] = ["ADDED", "MODIFIED", "DELETED"];
export const SIGNS = { ADDED: "+", MODIFIED: "~", DELETED: "−" };

type AnyChange = Change | Difference;

export const follows = ({ type }: { readonly type: string }): boolean =>
  /^Ifc(Rel[A-Z]|PropertySet$|ElementQuantity$)/.test(type);

/** Relationships and property sets mostly follow from what was done to an object. They count where there is none. */
export function mainChanges(changes: readonly AnyChange[]): readonly AnyChange[] {
  const objects = changes.filter((change) => !follows(change));
  return objects.length > 0 ? objects : changes;
}

/** Its name then, or else now. */
export function nameIn(change: AnyChange, nameOf?: NameOf): string | undefined {
  if ("name" in change && change.name) return change.name;
  const field = change.fields.find(({ path }) => path.length === 1 && path[0] === "Name");
  const name = field && "after" in field ? (field.after ?? field.before) : undefined;
  return (typeof name === "string" && name) || nameOf?.(change.key) || undefined;
}

export function Tally({ changes, long }: { changes: readonly AnyChange[]; long?: boolean }): JSX.Element {
  const main = mainChanges(changes);
  return (
    <span class="tally">
      {ACTIONS.map((action) => {
        const count = main.filter(({ changeAction }) => changeAction === action).length;
        return (
          count > 0 && (
            <span key={action} data-action={action} title={t(action)}>
              {long ? `${t(action)} ${count}` : SIGNS[action] + count}
            </span>
          )
        );
      })}
    </span>
  );
}

interface ChangesProps {
  readonly changes: readonly AnyChange[];
  readonly nameOf?: NameOf;
  readonly onPick?: (key: string) => void;
}

export function Changes({ changes, nameOf, onPick }: ChangesProps): JSX.Element {
  const main = mainChanges(changes);
  const list = (items: readonly AnyChange[]): JSX.Element => (
    <LongList items={items}>{(change) => <OneChange change={change} nameOf={nameOf} onPick={onPick} />}</LongList>
  );
  return (
    <>
      {list(main)}
      {main.length < changes.length && (
        <details class="change-rest">
          <summary>{t("following", { n: changes.length - main.length })}</summary>
          {list(changes.filter(follows))}
        </details>
      )}
    </>
  );
}

function OneChange({ change, nameOf, onPick }: Omit<ChangesProps, "changes"> & { change: AnyChange }): JSX.Element {
  const { key, type, changeAction } = change;
  const { geometry }: Partial<Difference> = change;
  const { words, rest } = wordMovement(change, useContext(MetresPerUnit));
  const heading = (
    <>
      <span class="change-sign" data-action={changeAction} role="img" aria-label={t(changeAction)}>
        {SIGNS[changeAction]}
      </span>
      <span class="change-name" title={key}>
        {nameIn(change, nameOf) ?? key}
      </span>
      <span class="change-class">{classLabel(type)}</span>
    </>
  );
  return (
    <>
      {onPick && changeAction !== "DELETED" ? (
        <button type="button" class="change-head" onClick={() => onPick(key)}>
          {heading}
        </button>
      ) : (
        <div class="change-head">{heading}</div>
      )}
      {changeAction === "MODIFIED" && (
        <div class="change-fields">
          {words.length > 0 && <p>{words.join(", ")}</p>}
          {geometry && <p>{t("geometry")}</p>}
          <LongList items={rest}>{(field) => <FieldChange field={field} nameOf={nameOf} />}</LongList>
        </div>
      )}
    </>
  );
}

const membersText = (members: JsonValue[], nameOf?: NameOf): string =>
  valueText(members.length === 1 ? members[0] : members, nameOf);

/** A GlobalId that changes is shown as it is, and not as the name of the entity that has it. */
export const namesIn = ({ path }: Field, nameOf?: NameOf): NameOf | undefined =>
  path[0] === "GlobalId" ? undefined : nameOf;

export function FieldChange({ field, nameOf: anyName }: { field: Field; nameOf?: NameOf }): JSX.Element {
  const nameOf = namesIn(field, anyName);
  const isSet = "added" in field;
  return (
    <p>
      <span>{pathText(field.path)}</span>{" "}
      {isSet && field.removed.length > 0 && <del>{membersText(field.removed, nameOf)}</del>}{" "}
      {isSet && field.added.length > 0 && <ins>+ {membersText(field.added, nameOf)}</ins>}
      {!isSet && (
        <>
          {field.before === null ? "—" : <del>{valueText(field.before, nameOf)}</del>} →{" "}
          <ins>{valueText(field.after, nameOf)}</ins>
        </>
      )}
    </p>
  );
}

interface ConflictsProps {
  readonly conflicts: readonly Conflict[];
  /** The heading of the side that is not the model's. */
  readonly yours: string;
  readonly winner?: "theirs" | "yours";
  readonly nameOf?: NameOf;
}

export function Conflicts({ conflicts, yours, winner, nameOf }: ConflictsProps): JSX.Element {
  return (
    <LongList items={conflicts}>
      {(conflict) => (
        <div class="conflict">
          <div class="change-head">
            <span class="change-name">{nameOf?.(conflict.key) || conflict.key}</span>
            <span class="muted">› {pathText(conflict.path)}</span>
            <span class="change-class">{classLabel(conflict.type)}</span>
          </div>
          {conflict.path.length === 0 ? (
            <p>{translated(conflict.message)}</p>
          ) : (
            <dl>
              {conflict.base !== undefined && (
                <div>
                  <dt>{t("base")}</dt>
                  <dd>{valueText(conflict.base, nameOf)}</dd>
                </div>
              )}
              <div data-stands={winner === "theirs"}>
                <dt>
                  {t("inModel")}
                  {conflict.user && ` · ${t("changedBy", { user: conflict.user, n: conflict.revision })}`}
                </dt>
                <dd>{valueText(conflict.theirs, nameOf)}</dd>
              </div>
              <div data-stands={winner === "yours"}>
                <dt>{yours}</dt>
                <dd>{valueText(conflict.yours, nameOf)}</dd>
              </div>
            </dl>
          )}
        </div>
      )}
    </LongList>
  );
}

export function NewErrors({ findings }: { findings: readonly Finding[] }): JSX.Element {
  return (
    <LongList items={findings}>
      {({ rule, message }) => (
        <p class="new-error">
          <strong>{rule}</strong> {translated(message)}
        </p>
      )}
    </LongList>
  );
}
