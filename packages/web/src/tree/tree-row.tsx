import { ChevronRight, Eye, EyeOff, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import { language } from "../i18n/language.ts";
import { classLabel } from "../i18n/standard-names.ts";
import { userColour } from "../ui/user-colours.ts";
import { iconOf } from "./icons.ts";
import type { Item, Row } from "./rows.ts";
import { t } from "./texts.ts";

const INDENT = 12;
const DEEPEST_INDENT = 12;
/** Authoring tools tell namesakes apart by a number at the end, so a long name is cut short before that. */
const END_NUMBER = /(?<!\d)\d{1,10}$/;

export interface RowProps {
  readonly id: string;
  readonly row: Row;
  readonly at: number;
  readonly height: number;
  readonly active: boolean;
  readonly selected: boolean;
  /** Undefined where there is nothing to draw. */
  readonly hidden?: boolean;
  readonly undrawable: boolean;
  readonly change?: "ADDED" | "MODIFIED" | "DELETED" | "holdsChanges";
  readonly users: readonly string[];
  /** Where a search result is. */
  readonly place?: string;
  onPick(event: MouseEvent): void;
  onReveal(): void;
  onToggle(): void;
  onHide(): void;
}

function labelOf(item: Item): string {
  if (item.is === "section") return t(item.section);
  return item.is === "class" ? classLabel(item.type) : item.node.name || classLabel(item.node.type);
}

const alone = (act: () => void) => (event: Event) => {
  event.stopPropagation();
  if (event.type === "click") act();
};

/** The tree holds the focus and takes the keys for all its rows. */
export function TreeRow(props: RowProps): JSX.Element {
  const { row, at, hidden, change, users } = props;
  const { item } = row;
  const node = "node" in item ? item.node : undefined;
  const count = item.is === "class" ? item.count : item.is === "section" ? item.nodes.length : undefined;
  const label = labelOf(item);
  const number = END_NUMBER.exec(label)?.[0] ?? "";
  const Icon = iconOf(item);
  const countText = count?.toLocaleString(language.value);
  const notes = [
    countText,
    props.place,
    props.undrawable && t("undrawable"),
    change && t(change),
    ...users.map((user) => t("selectedBy", { user })),
  ];
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the tree uses aria-activedescendant
    <div
      id={props.id}
      role="treeitem"
      class={`tree-row ${item.is}${props.active ? " active" : ""}${hidden ? " unseen" : ""}`}
      aria-label={label}
      aria-description={notes.filter(Boolean).join(", ") || undefined}
      aria-level={row.depth + 1}
      aria-posinset={row.position}
      aria-setsize={row.siblings}
      aria-expanded={row.open}
      aria-selected={props.selected}
      data-key={node?.key}
      data-change={change}
      title={
        node
          ? `${label}\n${classLabel(node.type)}`
          : item.is === "class"
            ? t("selectClass", { n: item.count })
            : undefined
      }
      style={{
        top: `${at * props.height}px`,
        height: `${props.height}px`,
        paddingLeft: `${4 + Math.min(row.depth, DEEPEST_INDENT) * INDENT}px`,
        boxShadow: users.length > 0 ? `inset 3px 0 ${userColour(users[0])}` : undefined,
      }}
      onClick={props.onPick}
      onDblClick={props.onReveal}
    >
      <span class="tree-twist" aria-hidden="true" onClick={alone(props.onToggle)} onDblClick={alone(props.onToggle)}>
        {row.open !== undefined && <ChevronRight size={12} />}
      </span>
      <Icon size={14} class="tree-icon" aria-hidden="true" />
      <span class={node?.name === "" ? "tree-name unnamed" : "tree-name"}>
        <span>{label.slice(0, label.length - number.length).replace(/\s/g, " ")}</span>
        {number && <span>{number}</span>}
      </span>
      {props.place && <span class="tree-place" data-text={props.place} />}
      {props.undrawable && (
        <span class="tree-warning" title={t("undrawable")}>
          <TriangleAlert size={13} />
        </span>
      )}
      {change && <span class="tree-change" title={t(change)} />}
      {users.slice(0, 3).map((user) => (
        <span
          key={user}
          class="tree-peer"
          title={t("selectedBy", { user })}
          style={{ background: userColour(user) }}
          data-text={[...user][0]}
        />
      ))}
      {countText && <span class="tree-count" data-text={countText} />}
      {hidden !== undefined && (
        <button
          type="button"
          class="tree-eye"
          tabIndex={-1}
          aria-label={t(hidden ? "show" : "hide")}
          title={t(hidden ? "show" : "hide")}
          onClick={alone(props.onHide)}
          onDblClick={alone(props.onHide)}
          onMouseDown={(event) => event.preventDefault()}
        >
          {hidden ? <EyeOff size={14} /> : <Eye size={14} />}
        </button>
      )}
    </div>
  );
}
