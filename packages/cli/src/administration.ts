import type { Command } from "commander";
import { type BackendOptions, withBackend } from "./backend.ts";
import { UsageError } from "./failure.ts";
import { withServer } from "./options.ts";
import type { Output } from "./output.ts";

export function addAdministration(program: Command, output: Output, setExitCode: (code: number) => void): void {
  withServer(program.command("backup [file]"))
    .description("write a running server's models, with their history, and its tokens to one file")
    .option("-o, --output <file>", "another way to name the file")
    .action(async (file, options) => (await import("./commands/backup.ts")).backup(file, options, output));

  withBackend(program.command("restore <file>"))
    .description("fill an empty data folder or NATS from a backup, before any server is started on it")
    .action(async (file, options, command) => {
      checkOneTarget(options, command);
      await (await import("./commands/restore.ts")).restore(file, options, output);
    });

  withBackend(program.command("recover [files...]"))
    .description("mend a damaged log while no server runs; the files are copies of stored files that were lost")
    .option("--backup <file>", "put back the lost entries and files that this backup has")
    .option("--accept-loss", "go on without what cannot be put back")
    .action(async (files, options, command) => {
      checkOneTarget(options, command);
      setExitCode(await (await import("./commands/recover.ts")).recover(files, options, output));
    });

  withServer(program.command("verify [model]"))
    .description("check the hash chain and the stored files of a model, or of all, and name the first bad revision")
    .option("--head <hash>", "a commit's hash, noted earlier, which the log must still hold")
    .option("--backup <file>", "check this backup, without a server")
    .option("--package <file>", "check this exchange package, its milestone and its approvals, without a server")
    .option("--project <name>", "with --package: also compare it with that milestone of this project on the server")
    .action(async (model, options) => {
      setExitCode(await (await import("./commands/verify.ts")).verify(model, options, output));
    });

  withServer(program.command("rebuild [model]"))
    .description("rebuild a model, or all, from the log alone, and tell whether the result matched")
    .action(async (model, options) => {
      setExitCode(await (await import("./commands/rebuild.ts")).rebuild(model, options, output));
    });
}

function checkOneTarget(options: BackendOptions, command: Command): void {
  if (options.nats !== undefined && command.getOptionValueSource("data") === "cli") {
    throw new UsageError("Name one target: --data, or NATS by --nats or IFCSYNC_NATS.");
  }
}
