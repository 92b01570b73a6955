import { entity, facet, idsText, specification } from "../../support/models/ids-text.ts";
import { DOOR } from "../../support/models/small-model.ts";
import { DUCT, INTO_WALL } from "../../support/sites/duct-site.ts";
import { ANNEX, QUAY, type Site } from "./site.ts";

const DESCRIBED_DOORS = idsText(specification(entity("IFCDOOR"), facet("attribute", { name: "Description" })));

/** The project's rules, and a waiver of one of their findings. */
export async function addRules(site: Site) {
  const { call } = site;
  await call("PUT", `${QUAY}/rules/sets/psets`, { enabled: false });
  await call("PUT", `${QUAY}/rules/levels/IfcWall.CorrectPredefinedType`, { level: "warn" });
  await call("PUT", `${QUAY}/rules/ids/described?level=warn`, DESCRIBED_DOORS);
  const { findings } = await call("GET", `${ANNEX}/findings?entity=${DOOR}`);
  const { rule } = findings.find(({ kind }) => kind === "ids");
  await call("POST", `${ANNEX}/waivers`, { rule, entities: [DOOR], reason: "Stays as it is" });
  site.read(QUAY, "rules/ids/described");
  site.read(ANNEX, "waivers");
}

/** An offset, and a test with an accepted and a reopened clash. Resolves with the id of that one. */
export async function addClashes(site: Site): Promise<string> {
  const { call } = site;
  const side = (model: string) => ({ models: [model], where: "IfcElement" });
  await call("PUT", `${QUAY}/offsets/annex`, { by: [100, 0, 0], rotation: 90 });
  await call("POST", "/v1/models/quay-ducts/commits", { ops: [{ op: "move", id: DUCT, by: INTO_WALL }] });
  const test = { a: side("quay-ducts"), b: side("quay-walls"), tolerance: 0.01 };
  await call("PUT", `${QUAY}/clash-tests/former`, test);
  await call("DELETE", `${QUAY}/clash-tests/former`);
  await call("PUT", `${QUAY}/clash-tests/ducts`, test);
  const { clashes } = await call("GET", `${QUAY}/clash-tests/ducts/clashes?wait=true`);
  for (const { id } of clashes) await call("PUT", `${QUAY}/clashes/${id}/acceptance`, { reason: "Sleeved" });
  await call("DELETE", `${QUAY}/clashes/${clashes[0].id}/acceptance`);
  site.read(QUAY, "offsets", "clash-tests/ducts/clashes?wait=true&status=all", "clash-tests");
  return clashes[0].id;
}

export async function addSchedules(site: Site) {
  const schedule = { models: ["annex"], where: "IfcWall", columns: ["Name", "Pset_WallCommon.FireRating"] };
  for (const name of ["walls", "former"]) await site.call("PUT", `${QUAY}/schedules/${name}`, schedule);
  await site.call("DELETE", `${QUAY}/schedules/former`);
  site.read(QUAY, "schedules", "schedules/walls/table?at=Tender&format=csv");
}

export async function addMilestones(site: Site, manager: string) {
  const { call } = site;
  await call("POST", `${QUAY}/milestones`, { name: "Coordination", state: "shared" }, manager);
  await call("POST", `${QUAY}/milestones`, { name: "Tender", state: "published", suitability: "A1", comment: "招标" });
  await call("POST", `${QUAY}/milestones/Tender/approvals`, { decision: "approve", comment: "Agreed" }, manager);
  site.read(QUAY, "milestones");
}
