import { connect } from "#client";
import { entity, facet, idsText, specification } from "../../support/models/ids-text.ts";
import { A, B, C, GROUND, guid, LONE, PROXY, smallModel, UPPER } from "../../support/models/small-model.ts";
import { HOUSE as M, type Site, set } from "./site.ts";

export const NAMED_WALLS = idsText(specification(entity("IFCWALL"), facet("attribute", { name: "Name" })));

const open = ({ server }: Site, token: string) =>
  connect({ server: server.url, model: "house", token, application: "Fixture" });

/** What every version stores: models, tokens, edits, locks, names, attachments, pushes and rules. */
export async function addHouse(site: Site) {
  const { server, call } = site;
  await call("PUT", `${M}?project=harbour&source=architect`, smallModel("IFC4"));
  await call("PUT", "/v1/models/draft", smallModel("IFC2X3"));
  await call("PATCH", "/v1/models/draft", { name: "旧楼", archived: true });
  await call("PUT", "/v1/models/gone", smallModel("IFC4X3_ADD2"));
  await call("PATCH", "/v1/models/gone", { archived: true });
  await call("DELETE", "/v1/models/gone");

  const editor = await server.makeToken("editor-a");
  const viewer = await server.makeToken("viewer-a", "viewer", "house");
  const revoked = await server.makeToken("editor-b");
  await call("DELETE", `/v1/tokens/${revoked.id}`);

  const retry = { id: "first-edit", message: "Why", ops: set(A, "Name", "Süd 墙") };
  await call("POST", `${M}/commits`, retry, editor.token);
  const client = await open(site, editor.token);
  await client.load(A);
  await client.editText(A, "Description", { index: 0, insert: "Load bearing" });
  await client.setProperty(B, "Pset_WallCommon", "FireRating", "EI90");
  await client.create("IfcWall", { Name: "New" }, { container: GROUND, globalId: guid("new") });
  await client.delete(PROXY);
  const moved = await client.move(B, [1, 0, 0]);
  await call("POST", `${M}/commits/${moved.revision}/revert`, {}, editor.token);
  await client.nameRevision("Tender", 4);
  await client.lock(UPPER, { reason: "Review" });
  await client.attach("note.txt", Buffer.from("Fire stops\r\n"), { entity: A });
  const file = smallModel("IFC4").toString().replace(",'C',", ",'Pushed',");
  await client.push(Buffer.from(file), { source: "architect" });
  await call("PUT", `${M}/rules/levels/IfcWall.CorrectPredefinedType`, { level: "warn" });
  await call("PUT", `${M}/rules/sets/psets`, { enabled: false });
  await call("PUT", `${M}/rules/ids/named?level=refuse`, NAMED_WALLS);
  client.close();
  await server.commit("house", set(LONE, "Name", "Locked"));
  await server.commit("house", set(C, "Name", null));

  site.read("/v1", "models", "tokens", "models/旧楼/export");
  site.read(M, "commits", "locks", "names", "attachments", "attachments/note.txt", "rules/ids/named");
  site.read(M, "export", "export?at=Tender", "diff?from=1", "entities?type=IfcWall", `entities/${A}/blame`);
  return { tokens: { editor: editor.token, viewer: viewer.token, revoked: revoked.token }, retry, file };
}

/** One more commit, which builds on the text that is in the snapshot. */
export async function addTail(site: Site, token: string) {
  const client = await open(site, token);
  await client.load(A);
  const { revision, hash } = await client.editText(A, "Description", { index: 12, insert: " wall" });
  client.close();
  return { revision, hash };
}
