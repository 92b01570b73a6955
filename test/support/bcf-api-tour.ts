import { randomUUID } from "node:crypto";
import { expect } from "vitest";
import type { TestServer } from "./server.ts";

/** One pixel. */
export const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
const at = (x: number, y: number, z: number) => ({ x, y, z });
export const AIM = {
  camera_view_point: at(9, -9, 5),
  camera_direction: at(-1, 1, -0.4),
  camera_up_vector: at(0, 0, 1),
};

/**
 * Uses every route of one version on the project `quay`, which has the model `house`, and checks what comes back.
 * `onAnswer` gets each JSON answer, with the name of its published schema.
 */
export async function tourBcfApi(
  server: TestServer,
  version: string,
  onAnswer: (schema: string, answer: unknown) => void = () => undefined,
) {
  const P = `/bcf/${version}/projects/quay`;
  async function ask(schema: string, method: string, path: string, body?: unknown, headers?: Record<string, string>) {
    const answer = await server.call(method, path, { body, headers });
    expect(answer.status, `${method} ${path}: ${answer.bytes}`).toBe(method === "POST" ? 201 : 200);
    onAnswer(schema, answer.body);
    return answer.body;
  }
  const get = (schema: string, path: string) => ask(schema, "GET", path);
  const bytesOf = async (path: string) => (await server.call("GET", path)).bytes;
  async function remove(path: string) {
    expect((await server.call("DELETE", path)).status).toBe(200);
    const gone = await server.call("GET", path);
    expect([gone.status, gone.body.message]).toEqual([404, expect.stringContaining("has no")]);
    onAnswer("error", gone.body);
  }
  const isOld = version === "2.1";
  const root = isOld ? "/bcf/2.1" : "/foundation/1.0";

  const { versions } = await get("versions_GET", isOld ? "/bcf/versions" : "/foundation/versions");
  expect(versions.map(({ version_id }) => version_id)).toContain(version);
  const auth = await get("auth_GET", `${root}/auth`);
  const client = { client_name: "Tool", redirect_url: "http://localhost:8080" };
  await ask("dynRegClient_GET", "POST", auth.oauth2_dynamic_client_reg_url.replace(server.url, ""), client);
  expect(await get("user_GET", `${root}/current-user`)).toMatchObject({ id: "admin" });
  expect(await get("project_GET", `/bcf/${version}/projects`)).toEqual([await get("project_GET", P)]);
  expect(await ask("project_GET", "PUT", P, { name: "quay" })).toMatchObject({ project_id: "quay" });
  expect(await get("extensions_GET", `${P}/extensions`)).toMatchObject({
    topic_status: ["Open", "Resolved", "Closed"],
    [isOld ? "user_id_type" : "users"]: expect.arrayContaining(["admin"]),
  });

  const other = await ask("topic_GET", "POST", `${P}/topics`, { title: "Bare" });
  const fields = {
    guid: randomUUID().toUpperCase(),
    title: "门 <b>too narrow",
    description: "Two\nlines",
    topic_type: "Issue",
    topic_status: "Open",
    priority: "High",
    labels: ["Fire"],
    assigned_to: "ana",
    due_date: "2030-01-02T03:04:05.000Z",
    index: 4,
    reference_links: ["https://example.org/a"],
    bim_snippet: { snippet_type: "JSON", is_external: false, reference: "a.json", reference_schema: "a.schema" },
  };
  const T = `${P}/topics/${fields.guid.toLowerCase()}`;
  expect(await ask("topic_GET", "POST", `${P}/topics`, { ...fields, unknown: 1 })).toMatchObject(fields);
  expect((await server.call("POST", `${P}/topics`, { body: fields })).status).toBe(409);
  await ask("topic_GET", "PUT", `${T}/snippet`, Buffer.from("{}"));
  const changed = { ...fields, topic_status: "Closed", priority: null, labels: ["Doors"], stage: "Design" };
  await ask("topic_GET", "PUT", T, changed);
  expect(await get("topic_GET", `${T}?includeAuthorization=true&topic_id=x`)).toMatchObject(changed);
  expect(String(await bytesOf(`${T}/snippet`))).toBe("{}");
  expect(await get("topic_GET", `${P}/topics`)).toMatchObject([{ title: "Bare" }, changed]);

  const component = { ifc_guid: "0123456789012345678901", originating_system: "Tool", authoring_tool_id: "7" };
  const hints = { spaces_visible: true, space_boundaries_visible: false, openings_visible: false };
  const components = {
    selection: [component],
    coloring: [{ color: "FF0000", components: [component] }],
    visibility: { default_visibility: false, exceptions: [component], view_setup_hints: hints },
  };
  const bitmap = { bitmap_type: "png", location: at(1, 2, 3), normal: at(0, 0, 1), up: at(0, 1, 0), height: 2 };
  const view = {
    index: 2,
    perspective_camera: { ...AIM, field_of_view: 50, ...(!isOld && { aspect_ratio: 1.5 }) },
    lines: [{ start_point: at(0, 0, 0), end_point: at(1, 1, 1) }],
    clipping_planes: [{ location: at(0, 0, 2), direction: at(0, 0, 1) }],
  };
  const snapshot = { snapshot_type: "png", snapshot_data: PNG };
  const sent = { ...view, components, snapshot, bitmaps: [{ ...bitmap, bitmap_data: PNG }] };
  const viewpoint = await ask("viewpoint_GET", "POST", `${T}/viewpoints`, sent);
  const V = `${T}/viewpoints/${viewpoint.guid}`;
  const flat = { orthogonal_camera: { ...AIM, view_to_world_scale: 12 } };
  await ask("viewpoint_GET", "POST", `${T}/viewpoints`, { ...flat, snapshot });
  expect(viewpoint).toMatchObject({ ...view, bitmaps: [bitmap], snapshot: { snapshot_type: "png" } });
  expect(await get("viewpoint_GET", `${T}/viewpoints`)).toMatchObject([viewpoint, flat]);
  expect(await get("viewpoint_GET", `${V}?includeAuthorization=true`)).toMatchObject(viewpoint);
  for (const [name, value] of Object.entries(components)) {
    expect(await get(`${name}_GET`, `${V}/${name}`)).toEqual({ [name]: value });
  }
  for (const path of ["snapshot", `bitmaps/${viewpoint.bitmaps[0].guid}`]) {
    expect((await bytesOf(`${V}/${path}`)).toString("base64")).toBe(PNG);
  }

  const comment = await ask("comment_GET", "POST", `${T}/comments`, { comment: "See", viewpoint_guid: viewpoint.guid });
  const C = `${T}/comments/${comment.guid}`;
  expect(comment).toMatchObject({ author: "admin", topic_guid: fields.guid, viewpoint_guid: viewpoint.guid });
  const reply = { comment: "Yes", ...(isOld && { reply_to_comment_guid: comment.guid }) };
  await ask("comment_GET", "POST", `${T}/comments`, reply);
  await ask("comment_GET", "PUT", C, { comment: "Look" });
  expect(await get("comment_GET", `${C}?includeAuthorization=true`)).not.toHaveProperty("viewpoint_guid");
  expect(await get("comment_GET", `${T}/comments`)).toMatchObject([
    { comment: "Look", modified_author: "admin" },
    reply,
  ]);

  const [{ file }] = await get(isOld ? "" : "project_files_information_GET", `${P}/files_information`);
  expect(file[isOld ? "file_name" : "filename"]).toBe("house.ifc");
  await ask("file_GET", "PUT", `${T}/files`, [file]);
  expect(await get("file_GET", `${T}/files`)).toEqual([file]);
  await ask("related_topic_GET", "PUT", `${T}/related_topics`, [{ related_topic_guid: other.guid }]);
  expect(await get("related_topic_GET", `${T}/related_topics`)).toEqual([{ related_topic_guid: other.guid }]);

  const document = { guid: randomUUID(), filename: "平面.pdf" };
  const named = { "content-disposition": `attachment; filename*=UTF-8''${encodeURIComponent(document.filename)}` };
  await ask("document_GET", "POST", `${P}/documents?guid=${document.guid}`, Buffer.from("%PDF"), named);
  expect(await get("document_GET", `${P}/documents`)).toContainEqual(document);
  expect(String(await bytesOf(`${P}/documents/${document.guid}`))).toBe("%PDF");
  const R = `${T}/document_references`;
  const { guid } = await ask("document_reference_GET", "POST", R, { url: "https://example.org/plan" });
  await ask("document_reference_GET", "PUT", `${R}/${guid}`, { document_guid: document.guid, description: "Plan" });
  expect(await get("document_reference_GET", R)).toEqual([{ guid, document_guid: document.guid, description: "Plan" }]);

  const told = (events) => events.flatMap(({ actions }) => actions.map(({ type, value }) => `${type} ${value}`));
  const events = await get("topic_event_GET", `${T}/events`);
  expect(told(events)).toEqual([
    "topic_created null",
    "status_updated Closed",
    "priority_removed null",
    "stage_added Design",
    "label_added Doors",
    "label_removed Fire",
  ]);
  expect(await get("topic_event_GET", `${P}/topics/events?$filter=topic_guid eq '${fields.guid}'`)).toEqual(events);
  expect(told(await get("comment_event_GET", `${C}/events`))).toEqual([
    "comment_created null",
    "comment_text_updated Look",
  ]);
  const made = await get("comment_event_GET", `${P}/topics/comments/events?$filter=type eq 'comment_created'`);
  expect(made).toHaveLength(2);

  for (const path of [C, V, T, `${P}/topics/${other.guid}`]) await remove(path);
}
