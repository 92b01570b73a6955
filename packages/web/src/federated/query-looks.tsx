import { batch, type Signal, useSignal, useSignalEffect } from "@preact/signals";
import { Plus, Trash2 } from "lucide-preact";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Selected } from "#protocol";
import { language } from "../i18n/language.ts";
import { BLANK_SCHEME, type ColourRule, withRule } from "../query/colouring.ts";
import { QueryInput } from "../query/query-input.tsx";
import { type Outcome, useAnswerTo } from "../query/use-answer-to.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { t as colourText } from "../view/colour-texts.ts";
import type { Viewer } from "../view/viewer.ts";
import { useWorkspace, WorkspaceContext } from "../workspace/workspace.ts";
import type { OpenModels } from "./open-models.ts";
import { t } from "./texts.ts";

const LOOKS = {
  colour: (colour: string) => ({ colour, hidden: false, ghost: false }),
  show: () => ({ hidden: false, ghost: false }),
  ghost: () => ({ hidden: false, ghost: true }),
  hide: () => ({ hidden: true }),
};
type LookName = keyof typeof LOOKS;

export interface QueryRule extends ColourRule {
  /** By default its colour. */
  readonly look?: LookName;
}

export const withQuery = (rules: readonly QueryRule[], where: string): readonly QueryRule[] =>
  withRule({ ...BLANK_SCHEME, rules }, where).rules;

/** By `outcomeId`. */
type Outcomes = Signal<ReadonlyMap<string, Outcome<Selected>>>;
const outcomeId = ({ id }: QueryRule, model: string): string => `${id} ${model}`;

interface Props {
  readonly open: OpenModels;
  readonly viewer: Viewer;
  readonly rules: Signal<readonly QueryRule[]>;
}

/** Shows, hides, ghosts or colours what queries select in all the models. The first rule that matches counts. */
export function QueryLooks({ open, viewer, rules }: Props): JSX.Element {
  const outcomes: Outcomes = useSignal(new Map());
  useSignalEffect(() => {
    for (const { model, keyLooks } of viewer.models.value) {
      const entries = rules.value.toReversed().flatMap((rule) => {
        const look = LOOKS[rule.look ?? "colour"](rule.colour);
        return (outcomes.value.get(outcomeId(rule, model))?.answer?.keys ?? []).map((key) => [key, look] as const);
      });
      if (entries.length > 0 || keyLooks.peek().size > 0) keyLooks.value = new Map(entries);
    }
  });
  const add = (): void => {
    rules.value = withQuery(rules.value, "");
  };
  return (
    <section class="federated-queries" aria-label={t("byQuery")}>
      {rules.value.map((rule, at) => (
        <RuleLine
          key={rule.id}
          {...{ open, rule, outcomes }}
          n={at + 1}
          onChange={(next) => {
            rules.value = next ? rules.value.with(at, next) : rules.value.toSpliced(at, 1);
          }}
        />
      ))}
      <Button variant="quiet" icon={Plus} onClick={add}>
        {t("byQuery")}
      </Button>
    </section>
  );
}

/** Keeps one model's answer to one rule up to date. */
function Answer({ rule, outcomes }: { rule: QueryRule; outcomes: Outcomes }): null {
  const id = outcomeId(rule, useWorkspace().model);
  const { where } = rule;
  const { answer, mistake, reason } = useAnswerTo<Selected>("selections", where.trim() ? { where } : undefined);
  useLayoutEffect(() => {
    outcomes.value = new Map(outcomes.peek()).set(id, { answer, mistake, reason });
  }, [answer, mistake, reason]);
  return null;
}

interface RuleLineProps {
  readonly open: OpenModels;
  readonly rule: QueryRule;
  readonly outcomes: Outcomes;
  readonly n: number;
  /** Undefined removes it. */
  readonly onChange: (rule: QueryRule | undefined) => void;
}

function RuleLine({ open, rule, outcomes, n, onChange }: RuleLineProps): JSX.Element {
  const { where, colour, look = "colour" } = rule;
  const workspaces = open.workspaces.value;
  const all = workspaces.map(({ model }) => outcomes.value.get(outcomeId(rule, model)));
  const count = all.reduce((sum, outcome) => sum + (outcome?.answer?.keys.length ?? 0), 0);
  const isAnswered = all.some((outcome) => outcome?.answer);
  // A class that one model's schema lacks is no mistake if another has it.
  const wrong = all.find((outcome) => outcome?.reason && !(isAnswered && outcome.mistake));
  const select = (): void =>
    batch(() => {
      for (const [at, workspace] of workspaces.entries()) workspace.select(all[at]?.answer?.keys ?? []);
    });
  return (
    <div class="federated-rule">
      {workspaces.map((workspace) => (
        <WorkspaceContext.Provider key={workspace.model} value={workspace}>
          <Answer rule={rule} outcomes={outcomes} />
        </WorkspaceContext.Provider>
      ))}
      {open.active.value && (
        <WorkspaceContext.Provider value={open.active.value}>
          <QueryInput
            kind="query"
            label={colourText("query", { n })}
            placeholder={colourText("queryExample")}
            value={where}
            mistake={wrong?.mistake}
            reason={wrong?.reason}
            onChange={(text) => onChange({ ...rule, where: text })}
          />
        </WorkspaceContext.Provider>
      )}
      <div class="colour-line">
        <select
          aria-label={t("lookOf", { n })}
          value={look}
          onChange={({ currentTarget }) => onChange({ ...rule, look: currentTarget.value as LookName })}
        >
          {(Object.keys(LOOKS) as LookName[]).map((name) => (
            <option key={name} value={name}>
              {t(name)}
            </option>
          ))}
        </select>
        {look === "colour" && (
          <input
            type="color"
            aria-label={colourText("colourOf", { n })}
            value={colour}
            onChange={({ currentTarget }) => onChange({ ...rule, colour: currentTarget.value })}
          />
        )}
        {isAnswered && (
          <Button variant="quiet" title={colourText("select", { n: count })} onClick={select}>
            {count.toLocaleString(language.value)}
          </Button>
        )}
        <IconButton icon={Trash2} label={colourText("removeQuery", { n })} onClick={() => onChange(undefined)} />
      </div>
    </div>
  );
}
