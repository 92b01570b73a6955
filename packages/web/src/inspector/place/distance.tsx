import type { JSX } from "preact";
import type { Op } from "#protocol";
import { parse } from "../fields/values.ts";
import { t } from "../texts.ts";

export type Distance = [x: number, y: number, z: number];

const AXES = ["X", "Y", "Z"];
export const STILL: readonly string[] = ["", "", ""];

/** One op for all, since separate ones would move a door twice if its wall were among them. */
export const moveOps = ([id, ...others]: readonly string[], by: Distance): Op[] => [
  { op: "move", id, by, ...(others.length > 0 && { with: others }) },
];

/** An empty field is zero. There is no distance if a text is at fault, or if all are zero. */
export function parseDistance(texts: readonly string[]): { by?: Distance; fault?: string } {
  const parsed = texts.map((text) => parse(text, { kind: "real" }));
  const [fault] = parsed.flatMap((each) => ("fault" in each ? each.fault : []));
  const [x, y, z] = parsed.map((each) => ("value" in each ? Number(each.value) : 0));
  return fault || (x === 0 && y === 0 && z === 0) ? { fault } : { by: [x, y, z] };
}

interface DistanceFieldsProps {
  readonly texts: readonly string[];
  readonly readOnly?: boolean;
  readonly onInput: (change: (texts: readonly string[]) => readonly string[]) => void;
}

export function DistanceFields({ texts, readOnly, onInput }: DistanceFieldsProps): JSX.Element {
  return (
    <>
      {AXES.map((axis, index) => (
        <input
          key={axis}
          type="text"
          inputMode="decimal"
          aria-label={t("moveAlong", { axis })}
          placeholder={axis}
          readOnly={readOnly}
          data-saved={texts.some(Boolean) ? undefined : ""}
          value={texts[index]}
          onInput={({ currentTarget: { value } }) => onInput((all) => all.with(index, value))}
        />
      ))}
    </>
  );
}
