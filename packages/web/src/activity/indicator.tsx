import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useId, useLayoutEffect } from "preact/hooks";
import { byteSize } from "../i18n/byte-size.ts";
import { type SlowActivity, slowActivities, type Transfer } from "./activities.ts";
import { t } from "./texts.ts";
import "./indicator.css";

const MOST_SHOWN = 3;

const mounted = signal<readonly string[]>([]);

/**
 * Tells what has been going on for over a second. A modal dialog hides the rest of the page from a screen reader, so
 * each dialog has one of these too, and only the newest shows anything.
 */
export function ActivityIndicator(): JSX.Element {
  const id = useId();
  useLayoutEffect(() => {
    mounted.value = [...mounted.peek(), id];
    return () => {
      mounted.value = mounted.peek().filter((each) => each !== id);
    };
  }, [id]);
  const shown = mounted.value.at(-1) === id ? oldestOfEachKind([...slowActivities.value.values()]) : [];
  return (
    <div class="activities" aria-live="polite">
      {shown.map(({ kind, seconds, transfer }) => (
        <p key={kind} class="activity" data-kind={kind}>
          <span class="spinner" />
          {t(kind)}
          {/* It can be read, and is not announced each second. */}
          <span role="timer" aria-live="off">
            {transfer && `${transferText(transfer)} · `}
            {t("seconds", { n: seconds })}
          </span>
        </p>
      ))}
    </div>
  );
}

function oldestOfEachKind(all: readonly SlowActivity[]): SlowActivity[] {
  const named = all.filter(({ kind }) => kind !== "server");
  // Small requests wait behind a large one, which says more.
  return (named.length > 0 ? named : all)
    .filter((activity, _, each) => each.find(({ kind }) => kind === activity.kind) === activity)
    .slice(0, MOST_SHOWN);
}

function transferText({ bytes, total }: Transfer): string {
  return total ? t("partOfWhole", { part: byteSize(bytes, total), whole: byteSize(total) }) : byteSize(bytes);
}
