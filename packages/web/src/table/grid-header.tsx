// biome-ignore-all lint/a11y/useSemanticElements: the rows of a table element cannot be placed freely
// biome-ignore-all lint/a11y/useFocusableInteractive: one field has the focus, and points at the active cell
import { ArrowDown, ArrowUp, ChevronDown, Layers, Lock } from "lucide-preact";
import type { JSX } from "preact";
import type { ColumnTerms } from "#protocol";
import { Menu, type MenuItem } from "../ui/menu.tsx";
import { directionOf, type Settings, sortedBy, withColumnAt, withGroupingToggled, withoutColumn } from "./settings.ts";
import { t } from "./texts.ts";

interface HeaderCellProps {
  readonly id: string;
  readonly settings: Settings;
  readonly column: number;
  readonly terms: ColumnTerms;
  readonly isActive: boolean;
  readonly showsLock: boolean;
  readonly onChange: (settings: Settings) => void;
  readonly onWidth: (width: number) => void;
}

function itemsOf({ settings, column, onChange }: HeaderCellProps): MenuItem[] {
  const { columns, groupBy } = settings;
  const path = columns[column];
  const item = (label: string, changed: Settings, disabled = false): MenuItem => ({
    label,
    disabled,
    onSelect: () => onChange(changed),
  });
  return [
    item(t("ascending"), sortedBy(settings, path, "ascending")),
    item(t("descending"), sortedBy(settings, path, "descending")),
    item(t("unsorted"), sortedBy(settings, path, undefined), !directionOf(settings, path)),
    item(t(groupBy.includes(path) ? "ungroup" : "group"), withGroupingToggled(settings, path)),
    item(t("moveLeft"), withColumnAt(settings, path, column - 1), column === 0),
    item(t("moveRight"), withColumnAt(settings, path, column + 1), column === columns.length - 1),
    item(t("removeColumn"), withoutColumn(settings, path), columns.length === 1),
  ];
}

export function HeaderCell(props: HeaderCellProps): JSX.Element {
  const { id, settings, column, terms, isActive, showsLock, onChange, onWidth } = props;
  const path = settings.columns[column];
  const direction = directionOf(settings, path);
  const Arrow = direction === "ascending" ? ArrowUp : ArrowDown;
  const label = terms.unit ? `${path} (${terms.unit})` : path;
  return (
    <div id={id} role="columnheader" aria-label={label} aria-sort={direction} data-active={isActive || undefined}>
      <button
        type="button"
        class="grid-sort"
        tabIndex={-1}
        title={label}
        onClick={() => onChange(sortedBy(settings, path, direction === "ascending" ? "descending" : "ascending"))}
      >
        {showsLock && !terms.editable && <Lock size={11} aria-hidden="true" />}
        <span>{label}</span>
        {settings.groupBy.includes(path) && <Layers size={12} aria-hidden="true" />}
        {direction && <Arrow size={12} aria-hidden="true" />}
      </button>
      <Menu label={t("columnMenu", { column: path })} icon={ChevronDown} iconOnly items={itemsOf(props)} />
      <span
        class="grid-column-edge"
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={({ currentTarget: edge, pointerId, clientX }) => {
          if (edge.hasPointerCapture(pointerId))
            onWidth(clientX - (edge.parentElement?.getBoundingClientRect().left ?? 0));
        }}
      />
    </div>
  );
}
