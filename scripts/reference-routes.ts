import { startServer, type TestServer } from "../test/support/server.ts";
import { code, page, sentence, table } from "./reference-markdown.ts";

interface Shape {
  readonly $ref?: string;
  readonly format?: string;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly properties?: Record<string, Shape>;
  readonly required?: readonly string[];
  readonly items?: Shape;
  readonly anyOf?: readonly Shape[];
  readonly oneOf?: readonly Shape[];
}

interface Body {
  readonly content?: Record<string, { readonly schema?: Shape }>;
}

interface Operation {
  readonly tags?: readonly string[];
  readonly summary?: string;
  readonly parameters?: readonly { in: string; name: string; required?: boolean; schema: Shape }[];
  readonly requestBody?: Body;
  readonly responses: Record<string, Body>;
}

interface OpenApi {
  readonly paths: Record<string, Record<string, Operation>>;
  readonly components: { readonly schemas: Record<string, Shape> };
}

const INTRODUCTION = `# Look up a route

To get every route with the exact types of its fields, ask a running server for its OpenAPI 3.1 document.

\`\`\`sh
curl http://127.0.0.1:4380/openapi.json
\`\`\`

This page is a summary of that document, and [Call the HTTP API](../http.md) explains how to use the routes.
\`M\` stands for \`/v1/models/{model}\`. The role is the lowest that may call the route, and \`?\` marks what may be absent.
A name with a capital is one of the [shapes](#shapes) at the end. Any route may also answer with an [error](../http.md#errors).`;

const HEAD = ["Route", "Role", "Purpose", "Parameters", "Body", "Answers"];

export async function routesPage(): Promise<string> {
  const server = await startServer();
  try {
    const document: OpenApi = (await server.call("GET", "/openapi.json")).body;
    const lowestRole = await roleFinder(server);
    const shapes = new ShapeWriter(document);
    const groups = new Map<string, string[][]>();
    for (const [path, methods] of Object.entries(document.paths)) {
      for (const [verb, operation] of Object.entries(methods)) {
        const method = verb.toUpperCase();
        const route = code(`${method} ${path.replace("/v1/models/{model}", "M")}`);
        const tag = operation.tags?.[0] ?? "other";
        groups.set(tag, [
          ...(groups.get(tag) ?? []),
          [route, await lowestRole(method, path), ...cells(operation, shapes)],
        ]);
      }
    }
    return page([
      INTRODUCTION,
      ...[...groups].flatMap(([tag, rows]) => [`## ${tag.charAt(0).toUpperCase()}${tag.slice(1)}`, table(HEAD, rows)]),
      "## Shapes",
      table(["Shape", "Fields"], shapes.named()),
    ]);
  } finally {
    await server.stop();
  }
}

/** OpenAPI does not say which role a route needs, so each is called with ever higher roles until it lets one in. */
async function roleFinder(server: TestServer): Promise<(method: string, path: string) => Promise<string>> {
  const callers = [
    ["none", null],
    ["viewer", (await server.makeToken("viewer", "viewer")).token],
    ["editor", (await server.makeToken("editor", "editor")).token],
  ] as const;
  return async (method, path) => {
    for (const [role, token] of callers) {
      const { status } = await server.call(method, path.replace(/\{\w+\}/g, "1"), { token });
      if (status !== 401 && status !== 403) return role;
    }
    return "admin";
  };
}

function cells({ summary = "", parameters = [], requestBody, responses }: Operation, shapes: ShapeWriter): string[] {
  const query = parameters
    .filter((parameter) => parameter.in !== "path")
    .map(({ in: place, name, required, schema }) => {
      const text = code(`${name}${required ? "" : "?"}${schema.enum ? `=${schema.enum.join("|")}` : ""}`);
      return place === "query" ? text : `${place} ${text}`;
    });
  const answers = Object.entries(responses)
    .filter(([status]) => status !== "default")
    .map(([status, response]) => `${status} ${shapes.body(response)}`.trim());
  return [sentence(summary), query.join(", "), shapes.body(requestBody), answers.join("; ")];
}

/** Words a schema by its fields, and remembers the named shapes that it met. */
class ShapeWriter {
  private readonly met = new Map<string, Shape>();

  constructor(private readonly document: OpenApi) {}

  body(body: Body | undefined): string {
    const texts = Object.entries(body?.content ?? {}).map(([type, { schema = {} }]) => {
      if (!type.includes("json") || schema.format === "binary") return type === "*/*" ? "a file" : code(type);
      const text = this.text(schema, true);
      return text && code(text);
    });
    return texts.filter(Boolean).join(" or ");
  }

  named(): string[][] {
    const rows = [];
    // A Map's iterator also reaches the shapes that these refer to.
    for (const [name, shape] of this.met) {
      const text = this.text(shape, true);
      rows.push([code(name), name === "Value" ? "Any [value](../editing.md#values)" : code(text)]);
    }
    return rows.sort(([a], [b]) => (a < b ? -1 : 1));
  }

  private text(shape: Shape, withFields: boolean): string {
    if (shape.$ref) return this.nameOf(shape.$ref);
    const variants = shape.anyOf ?? shape.oneOf;
    if (variants) return [...new Set(variants.map((one) => this.text(one, withFields)))].filter(Boolean).join(" or ");
    if (shape.items) return this.text(shape.items, withFields).replace(/.+/, "[$&]");
    const only = shape.const ?? (shape.enum?.length === 1 ? shape.enum[0] : undefined);
    if (only !== undefined) return JSON.stringify(only);
    if (!shape.properties || !withFields) return "";
    const fields = Object.entries(shape.properties).map(([name, field]) => {
      const inner = this.text(field, Boolean(field.items));
      return `${name}${shape.required?.includes(name) ? "" : "?"}${inner && `: ${inner}`}`;
    });
    return `{${fields.join(", ")}}`;
  }

  private nameOf(reference: string): string {
    const id = reference.slice(reference.lastIndexOf("/") + 1);
    // Zod numbers the shapes that have no name, and gives a request's form of a shape a suffix.
    if (/^_*schema\d+/.test(id)) return "";
    const name = id.replace(/Input$/, "");
    if (!this.met.has(name)) this.met.set(name, this.document.components.schemas[id]);
    return name;
  }
}
