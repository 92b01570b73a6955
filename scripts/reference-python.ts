import { startServer } from "../test/support/server.ts";
import { PythonTypes, pascalCase, pythonName, type Schema } from "./reference-python-types.ts";

interface Body {
  readonly content?: Record<string, { readonly schema: Schema }>;
}

interface Operation {
  readonly summary: string;
  readonly parameters?: readonly { in: string; name: string; required?: boolean; schema: Schema }[];
  readonly requestBody?: Body;
  readonly responses: Record<string, Body>;
}

interface OpenApi {
  readonly paths: Record<string, Record<string, Operation>>;
  readonly components: { readonly schemas: Record<string, Schema> };
}

interface Route {
  readonly route: string;
  /** Of the answer, where the document gives it no name. */
  readonly answer?: string;
  /** Of the body, if the client takes its fields as they are. */
  readonly body?: string;
  /** A second request would act a second time, or be refused, so none is sent after a lost answer. */
  readonly once?: true;
}

const M = "/v1/models/{model}";
const ISSUES = "/v1/projects/{project}/issues";

/** The routes that the Python client calls. */
const ROUTES: Record<string, Route> = {
  list_models: { route: "GET /v1/models", answer: "ModelPage" },
  read_model: { route: `GET ${M}` },
  import_model: { route: `PUT ${M}`, answer: "ImportedModel", once: true },
  export: { route: `GET ${M}/export` },
  push: { route: `POST ${M}/pushes`, answer: "PushedCommit" },
  list_entities: { route: `GET ${M}/entities`, answer: "EntityPage" },
  read_entity: { route: `GET ${M}/entities/{key}` },
  make_table: { route: `POST ${M}/tables` },
  commit: { route: `POST ${M}/commits` },
  list_commits: { route: `GET ${M}/commits`, answer: "CommitPage" },
  fork: { route: `POST ${M}/branches`, once: true },
  list_branches: { route: `GET ${M}/branches`, answer: "BranchList" },
  read_branch: { route: `GET ${M}/branches/{name}` },
  close_branch: { route: `DELETE ${M}/branches/{name}`, once: true },
  review: { route: `POST ${M}/branches/{name}/review` },
  decide: { route: `POST ${M}/branches/{name}/approvals`, once: true },
  update_branch: { route: `POST ${M}/branches/{name}/update`, answer: "NoChanges", once: true },
  merge: { route: `POST ${M}/branches/{name}/merge`, once: true },
  raise_issue: { route: `POST ${ISSUES}`, body: "NewIssue" },
  list_issues: { route: `GET ${ISSUES}`, answer: "IssuePage" },
  read_issue: { route: `GET ${ISSUES}/{id}` },
  change_issue: { route: `PATCH ${ISSUES}/{id}`, body: "IssueFields" },
  comment: { route: `POST ${ISSUES}/{id}/comments` },
};

const HEAD = `# Written by \`npm run reference\` from the OpenAPI document. Edit the server, and run that again.
# ruff: noqa: E501, I001, RUF100
# fmt: off`;

/** The Python client's generated modules, by their path in the repository. */
export async function pythonModules(): Promise<Record<string, string>> {
  const server = await startServer();
  const document: OpenApi = (await server.call("GET", "/openapi.json").finally(() => server.stop())).body;
  const { schemas } = document.components;
  const types = new PythonTypes(schemas);
  types.named("Problem");
  // Only the methods of `Ops` make ops, and they have the fields' types.
  types.alias("Op", "Mapping[str, Any]");
  const ops = (schemas.OpInput.oneOf ?? []).map((op) => opMethod(op, types));
  const routes = Object.entries(ROUTES).map(([name, route]) => routeMethod(name, route, document, types));
  const shapes = types.definitions.join("\n\n\n");
  const names = [...shapes.matchAll(/^(?:class )?([A-Z]\w*)/gm)].map(([, name]) => name).sort();
  const modules = {
    api: module("The shapes of what the server takes and gives. Each is a plain dict.", shapes, {}),
    _ops: module("A method for each op.", [OPS, ...ops].join("\n\n"), { ".api": names }),
    _routes: module("A method for each route that the client calls.", [CALLS, ...routes].join("\n\n"), {
      "._transport": ["Parameter", "Transport"],
      ".api": names,
    }),
  };
  return Object.fromEntries(
    Object.entries(modules).map(([name, text]) => [`clients/python/src/ifcsync/${name}.py`, text]),
  );
}

const OPS = `class Ops(ABC):
    """Each method returns the key of the entity that it names or makes. An argument of \`...\` is left out."""

    @abstractmethod
    def _add(self, op: dict[str, object]) -> str: ...`;

const CALLS = `class Routes:
    def __init__(self, transport: Transport) -> None:
        self.transport = transport`;

function module(summary: string, code: string, own: Record<string, string[]>): string {
  const offered = {
    abc: ["ABC", "abstractmethod"],
    "collections.abc": ["Mapping", "Sequence"],
    types: ["EllipsisType"],
    typing: ["Any", "Literal", "TypeAlias", "TypedDict", "cast"],
    ...own,
  };
  const words = new Set(code.replace(/""".*"""/g, "").match(/\w+/g));
  const imports = Object.entries(offered)
    .map(([from, names]) => [from, names.filter((name) => words.has(name)).join(", ")])
    .filter(([, names]) => names)
    .map(([from, names]) => `from ${from} import ${names}`);
  return `${HEAD}\n"""${summary}"""\n\nfrom __future__ import annotations\n\n${imports.join("\n")}\n\n\n${code}\n`;
}

interface Argument {
  readonly declaration: string;
  readonly required: boolean;
  /** Its line in the dict that is sent. */
  readonly entry: string;
}

/** An optional field is left out by `None`, or by `...` where null means something. */
function argumentsOf({ properties = {}, required = [] }: Schema, hint: string, types: PythonTypes): Argument[] {
  return Object.entries(properties).map(([key, field]) => {
    const name = pythonName(key);
    const type = types.of(field, hint + pascalCase(key), true);
    const entry = `"${key}": ${name}`;
    if (required.includes(key)) return { declaration: `${name}: ${type}`, required: true, entry };
    if (type.split(" | ").some((one) => one === "None" || one === "Value")) {
      return { declaration: `${name}: ${type} | EllipsisType = ...`, required: false, entry };
    }
    const declaration = `${name}: ${type} | None = None`;
    return { declaration, required: false, entry: `"${key}": ... if ${name} is None else ${name}` };
  });
}

function method(name: string, positional: string[], keywords: string[], returns: string, body: string[]): string {
  const parameters = ["self", ...positional, ...(keywords.length > 0 ? ["*", ...keywords] : [])];
  const lines = [`def ${name}(`, ...indented(parameters, ","), `) -> ${returns}:`, ...indented(body)];
  return indented(lines).join("\n");
}

const indented = (lines: string[], end = ""): string[] => lines.map((line) => `    ${line}${end}`);
const declared = (all: Argument[]): string[] => all.map(({ declaration }) => declaration);
const entries = (all: Argument[]): string[] =>
  indented(
    all.map(({ entry }) => entry),
    ",",
  );

function opMethod({ properties: { op, ...properties } = {}, required }: Schema, types: PythonTypes): string {
  const name = String(op.const ?? op.enum?.[0]);
  const all = argumentsOf({ properties, required }, pascalCase(name), types);
  const [positional, keywords] = [true, false].map((wanted) => declared(all.filter((one) => one.required === wanted)));
  const body = ["return self._add({", `    "op": "${name}",`, ...entries(all), "})"];
  return method(pythonName(name), positional, keywords, "str", body);
}

function routeMethod(name: string, wanted: Route, { paths }: OpenApi, types: PythonTypes): string {
  const [verb, path] = wanted.route.split(" ");
  const operation = paths[path]?.[verb.toLowerCase()];
  if (!operation) throw new Error(`The Python client calls ${wanted.route}, which the OpenAPI document lacks.`);
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, part]) => part);
  const query = (operation.parameters ?? [])
    .filter((parameter) => parameter.in === "query")
    .map(({ name: key, required = false, schema }): Argument => {
      const choices = schema.enum && !schema.enum.includes("true");
      const type = choices ? `${types.of(schema, key)} | None` : "Parameter";
      const declaration = `${pythonName(key)}: ${type}${required ? "" : " = None"}`;
      return { declaration, required, entry: `"${key}": ${pythonName(key)}` };
    });
  const sent = jsonOf(operation.requestBody);
  const isFile = operation.requestBody !== undefined && !sent?.properties;
  const fields = sent?.properties ? argumentsOf(sent, wanted.body ?? pascalCase(name), types) : [];
  if (sent && wanted.body) types.of(sent, wanted.body, true);

  // A 202 only answers a request that asks for it.
  const answers = [operation.responses[200], operation.responses[201]].filter(Boolean).map(jsonOf);
  const isDownload = answers.includes(undefined);
  const shapes = answers.map((schema) => (schema ? types.of(schema, wanted.answer ?? pascalCase(name)) : "bytes"));
  const returns = [...new Set(shapes)].join(" | ") || "None";
  const call = [
    `"${verb}",`,
    `"${path}",`,
    `{${inPath.map((part) => `"${part}": in_${part}`).join(", ")}},`,
    ...(query.length > 0 ? ["query={", ...entries(query), "},"] : []),
    ...(isFile ? ["body=file,"] : []),
    ...(fields.length > 0 ? ["body={", ...entries(fields), "},"] : []),
    ...(wanted.once ? ["once=True,"] : []),
  ];
  const [open, close] =
    returns === "None" || isDownload
      ? [`${isDownload ? "return " : ""}self.transport.send(`, ")"]
      : [`return cast("${returns}", self.transport.json(`, "))"];
  const positional = [...inPath.map((part) => `in_${part}: str`), ...(isFile ? ["file: bytes"] : [])];
  const body = [`"""${operation.summary}."""`, open, ...indented(call), close];
  return method(name, positional, declared([...fields, ...query]), returns, body);
}

const jsonOf = (body: Body | undefined): Schema | undefined => body?.content?.["application/json"]?.schema;
