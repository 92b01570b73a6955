import type { Grant } from "#protocol";
import { t } from "../texts/administration.ts";
import { term } from "../texts/terms.ts";

export function describeGrants(grants: readonly Grant[]): string {
  const one = ({ models, where, fields, direct }: Grant): string =>
    [
      fields?.join(", ") ?? term("everything"),
      where && t("grantWhere", { where }),
      models && t("grantModels", { models: models.join(", ") || t("noModel") }),
      direct && t("grantDirect"),
    ]
      .filter(Boolean)
      .join(" ");
  return grants.map(one).join("; ") || term("nothing");
}
