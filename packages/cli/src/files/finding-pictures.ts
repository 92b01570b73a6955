import { type DrawnBody, drawnBody, drawView, frameView } from "#drawing";
import { atOnce, type BcfTopic, writeBcf } from "#formats";
import { MeshPool } from "#mesh-pool";
import { type ModelState, resolveKey, withParts } from "#model";
import type { Finding, PlacedElement } from "#protocol";
import { toTopics } from "#validation";
import { ShapeQueue } from "../clash-files/shape-queue.ts";
import { language } from "../texts/language.ts";

type Bodies = Map<number, { kind: PlacedElement["kind"]; body: DrawnBody }>;

/** A file's findings as BCF, with the cameras and snapshots that a server would give them. */
export async function drawnFindings(
  state: ModelState,
  findings: readonly Finding[],
  fileName: string,
): Promise<ReturnType<typeof writeBcf>> {
  const { graph } = state;
  const report = atOnce(toTopics(graph, findings, "rule", language()));
  const keys = new Map<BcfTopic, readonly string[]>(report.topics.map((topic) => [topic, topic.keys]));
  const bodies: Bodies = report.topics.some(({ selection }) => selection.length > 0)
    ? await bodiesOf(state)
    : new Map();
  return writeBcf({ ...report, fileName, author: "ifcsync", time: new Date() }, async (topic) => {
    const wanted = withParts(
      graph,
      (keys.get(topic) ?? []).flatMap((key) => resolveKey(graph, key) ?? []),
    );
    const [marked, others]: DrawnBody[][] = [[], []];
    for (const [id, { kind, body }] of bodies) {
      if (wanted.has(id)) marked.push(body);
      else if (kind === "element") others.push(body);
    }
    const view = frameView({ marked, others }) ?? {};
    return { view, png: drawView({ marked, others }, view) };
  });
}

/** By instance number. */
async function bodiesOf(state: ModelState): Promise<Bodies> {
  const { graph } = state;
  const product = graph.schema.findClass("IfcProduct");
  const pool = new MeshPool({ background: false });
  try {
    const queue = new ShapeQueue(pool);
    const placed = await queue.add(state, product ? [...graph.idsOf(product)] : []);
    await queue.finished();
    const bodies: Bodies = new Map();
    for (const [id, { kind, shape, matrix }] of placed) {
      const parts = queue.partsOf(shape);
      const body = typeof parts === "string" ? undefined : drawnBody(parts, matrix);
      if (body) bodies.set(id, { kind, body });
    }
    return bodies;
  } finally {
    await pool.close();
  }
}
