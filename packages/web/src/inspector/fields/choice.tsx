import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

const OPENING = ["Enter", " ", "F4"];

interface ChoiceProps {
  readonly id: string;
  readonly "aria-invalid"?: boolean;
  readonly "aria-describedby"?: string;
  readonly children: ComponentChildren;
  readonly disabled?: boolean;
  readonly value: string;
  readonly onChoose: (value: string) => void;
}

/** A key changes a closed list at once. Options that are stepped through so count only on Enter, or on leaving. */
export function Choice({ value, onChoose, ...rest }: ChoiceProps): JSX.Element {
  const [reached, setReached] = useState<string>();
  const stepping = useRef(false);
  const choose = (choice: string | undefined): void => {
    setReached(undefined);
    if (choice !== undefined && choice !== value) onChoose(choice);
  };
  const stop = (): void => {
    stepping.current = false;
  };
  const leaving = useRef(() => {});
  leaving.current = () => choose(reached);
  useLayoutEffect(() => () => leaving.current(), []);
  return (
    <select
      {...rest}
      value={reached ?? value}
      onKeyDown={(event) => {
        const { key } = event;
        stepping.current = !event.altKey && !OPENING.includes(key);
        if (key === "Escape") setReached(undefined);
        if (key !== "Enter" || reached === undefined) return;
        event.preventDefault();
        choose(reached);
      }}
      onKeyUp={stop}
      onPointerDown={stop}
      onChange={({ currentTarget }) => (stepping.current ? setReached : choose)(currentTarget.value)}
      onBlur={() => leaving.current()}
    />
  );
}
