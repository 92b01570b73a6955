import { UsageError } from "../../failure.ts";
import { checkBackup } from "../../files/backup-check.ts";
import { type Output, size } from "../../output.ts";
import { download } from "../../remote/download.ts";
import { Remote, type RemoteOptions } from "../../remote/remote.ts";
import { t } from "../../texts/administration.ts";

export async function backup(
  argument: string | undefined,
  options: RemoteOptions & { readonly output?: string },
  output: Output,
): Promise<void> {
  const file = argument ?? options.output;
  if (!file || (options.output ?? file) !== file) throw new UsageError(t("oneBackupFile"));
  const response = await new Remote(options).open("GET", "/v1/backup");
  const { bytes, checked } = await download(response, file, {
    mode: 0o600,
    progress: (received) => output.transferred(t("receivingBackup"), received),
    check: (partial) => checkBackup(partial, output),
  });
  output.result({ file, bytes, ...checked }, [t("backedUp", { file, bytes: size(bytes) })]);
}
