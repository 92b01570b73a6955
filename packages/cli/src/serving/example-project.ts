import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { branches, connect, project } from "#client";
import { EXAMPLE_PROJECT } from "#protocol";
import type { Catalog, Store } from "#store";
import { ADMIN_USER, DEFAULT_LIMITS } from "#sync";
import { problemOf } from "../failure.ts";
import { EXAMPLES_FOLDER } from "../installation.ts";
import { t } from "../texts/serve.ts";
import { importOnce } from "./import-once.ts";

// Prefixed, since an invitation cannot make an account of a name that was ever a member's.
const COORDINATOR = "example-coordinator";
const SERVICES_ENGINEER = "example-services-engineer";
const [ARCHITECTURE, STRUCTURE, SERVICES] = ["example", "example-structure", "example-services"];
const MODELS = [
  { name: ARCHITECTURE, file: "building.ifc", user: "example-architect" },
  { name: STRUCTURE, file: "structure.ifc", user: "example-structural-engineer" },
  { name: SERVICES, file: "services.ifc", user: SERVICES_ENGINEER },
];
const IDS = "handover.ids";
const CLASH_TEST = "services-structure";
const PROPOSAL = "lower-duct";
const ISSUE_ID = "6f1c2a54-8d0e-4b7a-9c35-0e5a7d1b42f8";

/**
 * The tokens that make the project have this name. One is made before all else, and they are revoked last. So while one
 * stands the work is unfinished, and the next start, on any node, goes through every step again.
 */
const TOKEN_NAME = "Making the example project";

const ownTokens = (catalog: Catalog) =>
  catalog
    .listTokens()
    .filter(({ user, name }) => name === TOKEN_NAME && [COORDINATOR, SERVICES_ENGINEER].includes(user));

/** The example project while it is made. Each step can be repeated, also by two nodes at once. */
export class ExampleProject {
  private constructor(
    private readonly store: Store,
    private readonly coordinator: { readonly id: string; readonly token: string },
  ) {}

  /** Undefined if it was made before, or if the server has any other model. */
  static async begin(store: Store): Promise<ExampleProject | undefined> {
    const { catalog } = store;
    const models = catalog.listModels();
    const isNew = models.length === 0 && !catalog.hasProject(EXAMPLE_PROJECT);
    const isUnfinished = ownTokens(catalog).length > 0 && models.length === catalog.modelsOf(EXAMPLE_PROJECT).length;
    return isNew || isUnfinished ? new ExampleProject(store, await tokenFor(catalog, COORDINATOR)) : undefined;
  }

  /** Resolves with the names of those that it made. */
  async importModels(): Promise<string[]> {
    await this.store.projects.ensure(EXAMPLE_PROJECT, COORDINATOR);
    const member = { user: COORDINATOR, role: "manager" } as const;
    await this.store.catalog.record(ADMIN_USER, () => ({ kind: "member-set", project: EXAMPLE_PROJECT, member }));
    const imported: string[] = [];
    for (const { name, file, user } of MODELS) {
      const { outcome } = await importOnce(this.store, {
        file: join(EXAMPLES_FOLDER, file),
        name,
        user,
        project: EXAMPLE_PROJECT,
        maxBytes: DEFAULT_LIMITS.uploadBytes,
        attachmentBytes: DEFAULT_LIMITS.attachmentBytes,
      });
      if (outcome === "imported") imported.push(name);
    }
    return imported;
  }

  /** Adds the rest as its members would, through the server at that address. Only an outage leaves it unfinished. */
  async finish(server: string): Promise<void> {
    const { catalog } = this.store;
    try {
      await this.coordinate(server);
      await this.propose(server);
    } catch (error) {
      const { code } = problemOf(error);
      if (code === "unavailable") throw error;
      await catalog.refresh();
      // Another node has finished first if it revoked this one's token.
      const isOvertaken = !catalog.findTokenById(this.coordinator.id);
      await this.revokeTokens();
      if (!isOvertaken) throw error;
    }
    await this.revokeTokens();
  }

  private async coordinate(server: string): Promise<void> {
    const { token } = this.coordinator;
    const example = project({ server, token, project: EXAMPLE_PROJECT });
    await example.setClashTest(CLASH_TEST, {
      a: { models: [SERVICES], where: "IfcElement" },
      b: { models: [STRUCTURE], where: "IfcElement" },
      tolerance: 0.01,
    });
    for (const { name, user } of MODELS) await example.setMember(user, { role: "editor", write: [{ models: [name] }] });
    await example.attachIds(IDS, await readFile(join(EXAMPLES_FOLDER, IDS)), { level: "warn" });
    await example.saveSchedule("doors", {
      models: [ARCHITECTURE],
      where: "IfcDoor",
      columns: ["Name", "container.Name", "type.Name", "OverallWidth", "Pset_DoorCommon.FireRating"],
    });
    await branches({ server, token, model: SERVICES }).setPolicy({ approvals: 1 });
    const { clashes } = await example.clashes(CLASH_TEST, { wait: true });
    await example.raiseIssue({
      id: ISSUE_ID,
      title: t("exampleIssue"),
      description: t("exampleIssueText", { proposal: PROPOSAL }),
      assignee: SERVICES_ENGINEER,
      clashes: clashes.map(({ id }) => id),
    });
  }

  private async propose(server: string): Promise<void> {
    const { token } = await tokenFor(this.store.catalog, SERVICES_ENGINEER);
    const client = await connect({ server, token, model: SERVICES, application: "ifcsync serve" });
    try {
      if ((await client.branches.list({ state: "all" })).length > 0) return;
      const file = await readFile(join(EXAMPLES_FOLDER, "services-lowered.ifc"));
      await client.push(file, { propose: PROPOSAL, source: SERVICES, message: t("exampleProposal") });
    } catch (error) {
      if (problemOf(error).code !== "exists") throw error;
    } finally {
      client.close();
    }
  }

  private async revokeTokens(): Promise<void> {
    const { catalog } = this.store;
    for (const { id } of ownTokens(catalog)) {
      await catalog.revokeToken(id, ADMIN_USER).catch((error: unknown) => {
        if (problemOf(error).code !== "not-found") throw error;
      });
    }
  }
}

function tokenFor(catalog: Catalog, user: string): Promise<{ id: string; token: string }> {
  return catalog.createToken({ user, role: "member", name: TOKEN_NAME }, ADMIN_USER);
}
