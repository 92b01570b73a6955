import { z } from "zod";
import { say } from "#messages/storage";
import type { Head } from "./chain.ts";
import { type Kinded, sha256 } from "./entry.ts";
import type { Projection } from "./projection.ts";

const VERSION = 1;
const CHECKSUM_LINE = 65;

/** By the names under which their states are stored. */
export type Projections<R extends Kinded> = Readonly<Record<string, Projection<R>>>;

/** The entries that a snapshot stands for. */
export interface Covered {
  readonly head: Head;
  /** Of all their bytes. */
  readonly digest: string;
}

/** A stored format: see docs/internals/storage.md. It follows a line with its SHA-256. */
const stored = z.object({
  version: z.literal(VERSION),
  head: z.object({ position: z.int().nonnegative(), hash: z.string() }),
  digest: z.string(),
  kinds: z.array(z.string()),
  projections: z.record(z.string(), z.object({ version: z.int(), state: z.unknown() })),
});

export function encodeProjections<R extends Kinded>(
  projections: Projections<R>,
  kinds: readonly string[],
  covered: Covered,
): Uint8Array {
  const parts = Object.entries(projections).map(([name, each]) => [
    name,
    { version: each.version, state: each.snapshot() },
  ]);
  const text = JSON.stringify({ version: VERSION, ...covered, kinds, projections: Object.fromEntries(parts) });
  return Buffer.from(`${sha256(text)}\n${text}`);
}

/** Throws unless every projection can use it. None is touched before `restore` is called. */
export function decodeProjections<R extends Kinded>(
  projections: Projections<R>,
  kinds: readonly string[],
  bytes: Uint8Array,
): Covered & { restore(): void } {
  const [checksum, body] = [bytes.subarray(0, CHECKSUM_LINE), bytes.subarray(CHECKSUM_LINE)];
  if (new TextDecoder().decode(checksum) !== `${sha256(body)}\n`) throw new Error(say("wrongChecksum"));
  const snapshot = stored.parse(JSON.parse(new TextDecoder().decode(body)));
  // A record that this release cannot read must stop it, also where a newer release has made a snapshot of it.
  if (snapshot.kinds.some((kind) => !kinds.includes(kind))) throw new Error("it covers unknown kinds of record");
  const steps = Object.entries(projections).map(([name, projection]) => {
    const { version, state } = snapshot.projections[name] ?? {};
    if (version !== projection.version) throw new Error(`it lacks version ${projection.version} of ${name}`);
    // The state is used as it was stored, since a schema's output has other keys and another order than records have.
    if (!projection.schema.safeParse(state).success) throw new Error(`its ${name} do not fit their schema`);
    return () => projection.restore(state);
  });
  const restore = (): void => {
    for (const step of steps) step();
  };
  return { head: snapshot.head, digest: snapshot.digest, restore };
}
