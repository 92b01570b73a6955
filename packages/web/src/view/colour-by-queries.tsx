import { Plus, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Selected } from "#protocol";
import { language } from "../i18n/language.ts";
import { type ColourRule, type ColourScheme, colouringOf, withRule } from "../query/colouring.ts";
import { QueryInput } from "../query/query-input.tsx";
import { useAnswerTo } from "../query/use-answer-to.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { useWorkspace } from "../workspace/workspace.ts";
import { t } from "./colour-texts.ts";

type Keys = readonly string[] | undefined;

interface Props {
  readonly scheme: ColourScheme;
  readonly onChange: (scheme: ColourScheme) => void;
}

export function ColourByQueries({ scheme, onChange }: Props): JSX.Element {
  const workspace = useWorkspace();
  const { rules } = scheme;
  const [found, setFound] = useState<ReadonlyMap<number, Keys>>(new Map());
  useLayoutEffect(() => {
    const groups = rules.flatMap(({ id, colour }) => {
      const keys = found.get(id);
      return keys ? { colour, keys } : [];
    });
    colouringOf(workspace).groups.value = groups.length > 0 ? groups : undefined;
  }, [workspace, rules, found]);
  return (
    <>
      {rules.map((rule, at) => (
        <RuleLine
          key={rule.id}
          rule={rule}
          n={at + 1}
          onChange={(next) => onChange({ ...scheme, rules: next ? rules.with(at, next) : rules.toSpliced(at, 1) })}
          onFound={(keys) => setFound((before) => new Map(before).set(rule.id, keys))}
        />
      ))}
      <Button variant="quiet" icon={Plus} onClick={() => onChange(withRule(scheme, ""))}>
        {t("addQuery")}
      </Button>
    </>
  );
}

interface RuleLineProps {
  readonly rule: ColourRule;
  readonly n: number;
  /** Undefined removes it. */
  readonly onChange: (rule: ColourRule | undefined) => void;
  readonly onFound: (keys: Keys) => void;
}

function RuleLine({ rule, n, onChange, onFound }: RuleLineProps): JSX.Element {
  const { select } = useWorkspace();
  const { where, colour } = rule;
  const { answer, mistake, reason } = useAnswerTo<Selected>("selections", where.trim() ? { where } : undefined);
  const keys = answer?.keys;
  useLayoutEffect(() => onFound(keys), [keys]);
  return (
    <div class="colour-line">
      <input
        type="color"
        aria-label={t("colourOf", { n })}
        value={colour}
        onChange={({ currentTarget }) => onChange({ ...rule, colour: currentTarget.value })}
      />
      <QueryInput
        kind="query"
        label={t("query", { n })}
        placeholder={t("queryExample")}
        value={where}
        mistake={mistake}
        reason={reason}
        onChange={(text) => onChange({ ...rule, where: text })}
      />
      {keys && (
        <Button variant="quiet" title={t("select", { n: keys.length })} onClick={() => select(keys)}>
          {keys.length.toLocaleString(language.value)}
        </Button>
      )}
      <IconButton icon={Trash2} label={t("removeQuery", { n })} onClick={() => onChange(undefined)} />
    </div>
  );
}
