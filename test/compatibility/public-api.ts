import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import ts from "typescript";
import { createProgram } from "../../packages/cli/src/index.ts";
import { Output } from "../../packages/cli/src/output.ts";
import { startServer } from "../support/server.ts";

export const API_LIST = new URL("public-api.txt", import.meta.url);
const SDK = fileURLToPath(new URL("../../packages/client/src/index.ts", import.meta.url));
const SDK_DEPTH = 3;

/** One line for each name that a user can rely on, so that an addition changes no line. */
export async function currentApi(): Promise<string[]> {
  const program = createProgram(new Output(false), () => {});
  return [...new Set([...commandLines(program, "cli"), ...(await httpLines()), ...sdkLines()])].sort();
}

export function missingFrom(api: string[]): string[] {
  const present = new Set(api);
  return readFileSync(API_LIST, "utf8")
    .split("\n")
    .filter((line) => line && !present.has(line));
}

function* commandLines(command: Command, path: string): Generator<string> {
  yield path;
  for (const i of command.registeredArguments.keys()) yield `${path} argument ${i + 1}`;
  for (const { long, short, envVar, required, argChoices = [] } of command.options) {
    for (const flag of [long, short]) if (flag) yield `${path} ${flag}${required ? " VALUE" : ""}`;
    for (const choice of argChoices) yield `${path} ${long} = ${choice}`;
    if (envVar) yield `${path} $${envVar}`;
  }
  for (const child of command.commands) {
    yield* commandLines(child, `${path} ${child.name()}`);
    for (const alias of child.aliases()) yield `${path} ${alias}`;
  }
}

async function httpLines(): Promise<string[]> {
  const server = await startServer();
  const { body } = await server.call("GET", "/openapi.json").finally(() => server.stop());
  const shapes = new Map();

  function* fields(schema, path: string): Generator<string> {
    if (!schema) return;
    if (schema.$ref) {
      const name = schema.$ref.split("/").at(-1);
      // Zod numbers the shapes that have no name, in an order that an addition can change.
      if (/^_*schema\d+/.test(name)) return;
      shapes.set(name, body.components.schemas[name]);
      yield `${path}: ${name}`;
    }
    for (const value of schema.enum ?? ("const" in schema ? [schema.const] : [])) yield `${path} = ${value}`;
    for (const variant of [schema.anyOf, schema.oneOf, schema.allOf].flat()) {
      const op = variant?.properties?.op;
      yield* fields(variant, op ? `${path}(${op.const ?? op.enum[0]})` : path);
    }
    yield* fields(schema.items, `${path}[]`);
    for (const [name, field] of Object.entries(schema.properties ?? {})) {
      yield `${path}.${name}`;
      yield* fields(field, `${path}.${name}`);
    }
  }
  const contentOf = (part, path: string) =>
    Object.values(part?.content ?? {}).flatMap(({ schema }) => [...fields(schema, path)]);

  const lines = [];
  for (const [address, methods] of Object.entries(body.paths)) {
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(methods)) {
      const route = `http ${method.toUpperCase()} ${address}`;
      lines.push(route, ...contentOf(requestBody, `${route} body`));
      for (const { in: place, name, schema } of parameters)
        if (place !== "path") lines.push(`${route} ${place} ${name}`, ...fields(schema, `${route} ${place} ${name}`));
      for (const [status, response] of Object.entries(responses)) {
        const answer = status === "default" ? "http problem" : `${route} ${status}`;
        lines.push(answer, ...contentOf(response, answer));
      }
    }
  }
  // A Map's iterator also reaches the shapes that these refer to.
  for (const [name, schema] of shapes) lines.push(...fields(schema, `http shape ${name}`));
  return lines;
}

function* sdkLines(): Generator<string> {
  const program = ts.createProgram([SDK], {
    module: ts.ModuleKind.NodeNext,
    customConditions: ["ifcsync-source"],
    allowImportingTsExtensions: true,
    strict: true,
    lib: ["lib.es2023.d.ts"],
    types: [],
  });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(SDK))).map((alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const isType = symbol.flags & ts.SymbolFlags.Type;
    const type = isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
    return { name: alias.name, type, isValue: symbol.flags & ts.SymbolFlags.Value };
  });
  const listedApart = new Set(exported.map(({ type }) => type));
  const anyValue = exported.find(({ name }) => name === "JsonValue")?.type;
  const isListedApart = (type: ts.Type) =>
    listedApart.has(checker.getNonNullableType(type)) || (anyValue && checker.isTypeAssignableTo(anyValue, type));
  const isPublic = ({ name, declarations = [] }: ts.Symbol) =>
    !name.startsWith("#") &&
    !declarations.some(
      (node) =>
        node.getSourceFile().fileName.includes("/node_modules/") ||
        ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier,
    );

  function* members(type: ts.Type, path: string, depth: number): Generator<string> {
    if (depth > SDK_DEPTH || (depth > 0 && isListedApart(type))) return;
    if (type.isStringLiteral()) yield `${path} = ${type.value}`;
    else if (type.isUnion()) for (const variant of type.types) yield* members(variant, path, depth);
    else if (checker.isArrayType(type)) yield* members(checker.getTypeArguments(type)[0], `${path}[]`, depth + 1);
    else if (type.flags & ts.TypeFlags.StructuredType && !checker.isTupleType(type)) {
      for (const [i, parameter] of type.getCallSignatures()[0]?.parameters.entries() ?? []) {
        yield `${path}(${i + 1})`;
        yield* members(checker.getTypeOfSymbol(parameter), `${path}(${i + 1})`, depth + 1);
      }
      for (const member of type.getProperties().filter(isPublic)) {
        yield `${path}.${member.name}`;
        yield* members(checker.getTypeOfSymbol(member), `${path}.${member.name}`, depth + 1);
      }
    }
  }
  for (const { name, type, isValue } of exported) {
    yield `sdk ${name}${isValue ? " (value)" : ""}`;
    yield* members(type, `sdk ${name}`, 0);
  }
}
