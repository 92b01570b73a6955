import { connect, type Problem } from "#client";
import { changesUnits, type LogContext } from "#protocol";
import { Refusal } from "../../failure.ts";
import type { Output } from "../../output.ts";
import { modelPath, Remote, type RemoteOptions } from "../../remote/remote.ts";
import { describeCommit } from "../../reports/commits.ts";
import { stopSignal } from "../../stop-signal.ts";
import { t } from "../../texts/history.ts";
import { withTranslations } from "../../texts/language.ts";

export async function watch(model: string, options: RemoteOptions, output: Output): Promise<void> {
  const remote = new Remote(options);
  // Over HTTP first, so that a wrong address, token or name is told as by every other command.
  let { lengthUnits } = await remote.json<LogContext>("GET", `${modelPath(model)}/log-context`);
  const client = await connect({
    server: remote.url,
    token: remote.token,
    model,
    branch: options.branch,
    application: "ifcsync watch",
  });
  client.on("commit", (commit) => {
    // The unit may be another from here on, and no unit is better than a wrong one.
    if (changesUnits(commit)) lengthUnits = [];
    const shown = withTranslations(commit);
    output.result(shown, describeCommit(shown, lengthUnits));
  });
  const closed = new Promise<Problem | undefined>((resolve) => {
    client.on("state", (state, reason) => {
      if (state === "closed") resolve(reason);
      else output.note(state === "online" ? t("reconnected") : t("connectionLost"));
    });
  });
  const stopped = stopSignal();
  output.note(t("watching", { model, revision: client.revision }));

  const reason = await Promise.race([closed, stopped, output.unread]);
  client.close();
  if (reason) throw new Refusal(withTranslations(reason));
}
