import type { CompletionRequest } from "#protocol";

/** What is being typed at the caret of an unfinished query or path. */
export interface Typing {
  readonly expects: "facet" | "property" | "key" | "value";
  /** The path, the set or the left side of the comparison that comes before it. */
  readonly before: string;
  /** The word so far, without its quote. */
  readonly typed: string;
  readonly start: number;
  readonly end: number;
  /** The query that selects what it will apply to. */
  readonly where: string;
}

/** A quoted text or a pattern, closed or not; `query:`; an operator; any other character. */
const TOKEN = /"(?:[^"\\]|\\.?)*"?|(?<=^|[\s,.=+:])\/(?:[^/\\]|\\.?)*\/?|query:|!?\*?=|[<>]=?|./gs;

export function typingAt({ text, caret = text.length, kind = "query", where = "" }: CompletionRequest): Typing {
  const upTo = text.slice(0, caret);
  let expects: Typing["expects"] = kind === "column" ? "key" : "facet";
  let [group, facet, names, namesEnd, word] = [0, 0, 0, 0, 0];
  for (const { 0: token, index } of upTo.matchAll(TOKEN)) {
    const after = index + token.length;
    const endsGroup = token === "+" && (expects !== "value" || /[\s"/]/.test(upTo[index - 1]));
    if (kind === "query" && (token === "," || endsGroup)) {
      expects = "facet";
      facet = names = namesEnd = word = after;
      if (endsGroup) group = after;
    } else if (expects === "facet" && (token === "query:" || token === "!")) {
      if (token === "query:") expects = "key";
      names = namesEnd = word = after;
    } else if (expects !== "value" && (token === "." || (kind === "query" && /^[!*]*[=<>]/.test(token)))) {
      [namesEnd, word] = [index, after];
      if (token !== ".") [expects, names] = ["value", facet];
      else if (expects === "facet") expects = "property";
    }
  }
  const written = upTo.slice(word).trimStart();
  const isOpen = /^"(?:[^"\\]|\\.)*$/s.test(written);
  const rest = (isOpen ? /^[^"]*"/ : /^[\p{L}\p{N}_$]*/u).exec(text.slice(caret))?.[0] ?? "";
  return {
    expects,
    before: upTo.slice(names, namesEnd).trim(),
    typed: written.replace(/^"|"$/g, ""),
    start: upTo.length - written.length,
    end: upTo.length + rest.length,
    where: kind === "column" ? where : upTo.slice(group, Math.max(group, facet - 1)),
  };
}
