import { A, B, C, DOOR, guid, LONE, smallModel } from "../../support/models/small-model.ts";
import { ANNEX as M, type Site, set } from "./site.ts";

export const RENEWED = guid("renewed");

const FILE = smallModel("IFC4", ["#140=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);"])
  .toString()
  .replace("((#12))", "((#12,#140))");

/** A model with a changed unit, a returned sheet, an idle push and a re-identified wall, and its copy from a package. */
export async function addAnnex(site: Site) {
  const { call } = site;
  await call("PUT", `${M}?project=quay&source=architect`, FILE);
  await call("PUT", "/v1/models/copy", await call("GET", `${M}/export?format=package`));
  await call("POST", `${M}/pushes?source=surveyor&base=1`, FILE);
  await call("POST", `${M}/pushes?source=architect&match=true`, FILE.replace(LONE, RENEWED));
  await call("POST", `${M}/commits`, { ops: [{ ...set("#140", "Prefix", "MILLI")[0], shared: true }] });
  await call("POST", `${M}/sheets?base=1`, `GlobalId,Tag\n${DOOR},D1\n`);
  site.read(M, "commits", "export", "sources", `entities/${LONE}/blame`);
  site.read("/v1/models/copy", "commits");
}

/** Branches that were merged and closed, and an approved proposal that waits. */
export async function addReviews(site: Site, manager: string) {
  const { call } = site;
  const approve = (name: string) =>
    call("POST", `${M}/branches/${name}/approvals`, { decision: "approve", comment: "Agreed" }, manager);
  await call("PUT", `${M}/policy`, { approvals: 1, owners: [{ fields: ["*.FireRating"], keep: "model" }] });
  for (const name of ["option", "dropped"]) {
    await call("POST", `${M}/branches`, { name, description: "Another name" });
    await call("POST", `${M}/commits?branch=${name}`, { ops: set(A, "Name", name) });
  }
  await call("DELETE", `${M}/branches/dropped`);
  await call("POST", `${M}/commits`, { ops: set(B, "Tag", "W2") });
  await call("POST", `${M}/branches/option/update`, {});
  await approve("option");
  await call("POST", `${M}/branches/option/merge`, {});

  const file = FILE.replace(LONE, RENEWED).replace(",'C',", ",'Proposed',");
  await call("POST", `${M}/pushes?source=architect&propose=weekly`, file);
  await approve("weekly");
  site.read(M, "policy", "branches?state=all", "commits?branch=weekly", `entities/${C}?branch=weekly`);
}
