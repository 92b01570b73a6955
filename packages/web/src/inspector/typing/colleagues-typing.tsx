import diff from "fast-diff";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { PHRASE_PAUSE_MS } from "#protocol";
import { defineTexts } from "../../i18n/language.ts";
import { userColour } from "../../ui/user-colours.ts";
import { useWorkspace } from "../../workspace/workspace.ts";
import "./colleagues-typing.css";

const t = defineTexts({
  typing: ["{user} is typing", "{user} 正在输入"],
  unsaved: ["not saved yet", "尚未保存"],
});

interface Props {
  readonly entityKey: string;
  readonly name: string;
  /** The text as this user has it. */
  readonly text: string;
}

interface Typist {
  readonly id: string;
  readonly user: string;
}

/** Under a text: each colleague's version of it, with what they have not saved marked. */
export function ColleaguesTyping({ entityKey, name, text }: Props): JSX.Element {
  const typing = useWorkspace().peers.value.filter(
    ({ typing }) => typing?.key === entityKey && typing.attribute === name,
  );
  const typists = useLingering(typing);
  return (
    <>
      {typists.map(({ id, user }) => {
        const theirs = typing.find((peer) => peer.id === id)?.typing?.text ?? text;
        return (
          <div key={id} class="colleague-typing" style={{ "--typist": userColour(user) }}>
            <p class="colleague-typing-who">
              {t("typing", { user })}
              {theirs !== text && ` · ${t("unsaved")}`}
            </p>
            <p class="colleague-typing-text">
              {diff(text, theirs).map(([kind, part], at) =>
                kind === diff.INSERT ? <ins key={at}>{part}</ins> : kind === diff.EQUAL && part,
              )}
            </p>
          </div>
        );
      })}
    </>
  );
}

/** Nothing is unsaved between a phrase's landing and the next key, and the fields below must not jump then. */
function useLingering(present: readonly Typist[]): readonly Typist[] {
  const [earlier, setEarlier] = useState(present);
  const all = [...earlier, ...present.filter(({ id }) => !earlier.some((each) => each.id === id))];
  useEffect(() => {
    setEarlier(all);
    const timer = setTimeout(() => setEarlier(present), PHRASE_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [present.map(({ id }) => id).join()]);
  return all;
}
