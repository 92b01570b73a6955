import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type ClashTest, type ClashTestRequest, DEFAULT_TOLERANCE, MAX_QUERY_LENGTH } from "#protocol";
import { api } from "../app/api.ts";
import { Choice, FormDialog, TextField } from "../ui/form-dialog.tsx";
import type { ProjectClashes } from "./project-clashes.ts";
import { t } from "./texts.ts";

const MAX_MILLIMETRES = 10_000;
const USUAL_CLEARANCE = 0.05;

type Side = ClashTestRequest["a"];

const millimetres = (metres: number): string => String(Number((metres * 1000).toPrecision(12)));

interface SideProps {
  readonly label: string;
  readonly side: Side;
  readonly models: readonly string[];
  readonly onChange: (side: Side) => void;
}

function SideFields({ label, side, models, onChange }: SideProps): JSX.Element {
  const ticked = side.models ?? [];
  function tick(model: string, isTicked: boolean): void {
    const next = isTicked ? [...ticked, model] : ticked.filter((each) => each !== model);
    onChange({ ...side, models: next.length > 0 ? next : undefined });
  }
  return (
    <fieldset class="form-options" aria-label={label}>
      <TextField
        label={label}
        placeholder={t("queryHint")}
        maxLength={MAX_QUERY_LENGTH}
        value={side.where}
        onInput={(where) => onChange({ ...side, where })}
      />
      <p class="form-hint">{t("inModels")}</p>
      <div class="form-row form-scroll">
        {[...new Set([...models, ...ticked])].map((model) => (
          <Choice key={model} label={model} checked={ticked.includes(model)} onChange={(is) => tick(model, is)} />
        ))}
      </div>
    </fieldset>
  );
}

interface Props {
  readonly clashes: ProjectClashes;
  /** Absent for a new one. */
  readonly test?: ClashTest;
  readonly onClose: () => void;
}

export function TestDialog({ clashes, test, onClose }: Props): JSX.Element {
  const { models = [], results = [] } = clashes.reading.value ?? {};
  const [name, setName] = useState(test?.name ?? "");
  const [a, setA] = useState<Side>(test?.a ?? { where: "" });
  const [b, setB] = useState<Side>(test?.b ?? { where: "" });
  const [betweenModels, setBetweenModels] = useState(test?.betweenModels ?? false);
  const [limit, setLimit] = useState<"tolerance" | "clearance">(test?.clearance ? "clearance" : "tolerance");
  const [lengths, setLengths] = useState({
    tolerance: millimetres(test?.tolerance ?? DEFAULT_TOLERANCE),
    clearance: millimetres(test?.clearance ?? USUAL_CLEARANCE),
  });
  async function save(): Promise<void> {
    const savedAs = name.trim();
    const length = Number(lengths[limit]);
    if (!test && results.some((each) => each.test.name === savedAs)) throw new Error(t("nameTaken", { name: savedAs }));
    if (!(length >= 0 && length <= MAX_MILLIMETRES)) throw new Error(t("notALength"));
    await api("PUT", clashes.testPath(savedAs), { body: { a, b, betweenModels, [limit]: length / 1000 } });
    clashes.test.value = savedAs;
    void clashes.refresh();
    onClose();
  }
  return (
    <FormDialog
      title={test ? `${t("editTest")}: ${test.name}` : t("newTest")}
      action={t("save")}
      disabled={[name, a.where, b.where, lengths[limit]].some((text) => !text.trim())}
      onSubmit={save}
      onClose={onClose}
    >
      {!test && <TextField label={t("name")} value={name} onInput={setName} />}
      <SideFields label={t("a")} side={a} models={models} onChange={setA} />
      <SideFields label={t("b")} side={b} models={models} onChange={setB} />
      <Choice label={t("betweenModels")} checked={betweenModels} onChange={setBetweenModels} />
      <div class="form-row">
        {(["tolerance", "clearance"] as const).map((each) => (
          <Choice
            key={each}
            name="limit"
            label={t(`${each}Choice`)}
            checked={limit === each}
            onChange={() => setLimit(each)}
          />
        ))}
      </div>
      <TextField
        label={t(limit === "tolerance" ? "tolerance" : "clearanceField")}
        value={lengths[limit]}
        onInput={(text) => setLengths({ ...lengths, [limit]: text })}
      />
    </FormDialog>
  );
}
