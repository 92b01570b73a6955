import type { Command } from "commander";
import { type AddressPolicy, addressPolicy } from "#addresses";
import { UsageError } from "../failure.ts";
import { setting } from "../syntax/options.ts";
import { t } from "../texts/server-help.ts";

export interface WebhookAddressOptions {
  readonly allowPrivateWebhooks?: boolean;
  readonly allowWebhooksTo?: string;
}

const VARIABLE = "IFCSYNC_ALLOW_PRIVATE_WEBHOOKS";

export function withWebhookAddresses(command: Command): Command {
  const list = t("webhookAddresses");
  return command
    .option("--allow-private-webhooks", t("privateWebhooks", { variable: VARIABLE }))
    .addOption(
      setting("--allow-webhooks-to <list>", list).argParser((value, earlier?: string) => `${earlier ?? ""},${value}`),
    );
}

export function webhookAddressesOf({
  allowPrivateWebhooks,
  allowWebhooksTo = "",
}: WebhookAddressOptions): AddressPolicy {
  // Read here, because commander takes any value of a switch's variable for true, "false" too.
  const variable = process.env[VARIABLE] ?? "";
  if (!/^(true|false|1|0|)$/i.test(variable)) throw new UsageError(t("notBoolean", { variable: VARIABLE }));
  const entries = allowWebhooksTo.split(/[\s,]+/).filter(Boolean);
  try {
    return addressPolicy(allowPrivateWebhooks || /^(true|1)$/i.test(variable), entries);
  } catch (error) {
    throw new UsageError(`--allow-webhooks-to: ${(error as Error).message}`);
  }
}
