import { problemError } from "#protocol";

/** In UTF-16 code units, for the name of a model, a project or a source. */
export const MAX_NAME_LENGTH = 255;

export function checkName(what: "model" | "branch" | "project" | "source", name: string): void {
  const fault =
    faultOf(name) ??
    ((what === "model" || what === "branch") && /^\.\.?$/.test(name) ? "cannot be part of a URL" : undefined);
  if (fault) throw problemError("bad-request", `The ${what} name ${fault}.`);
}

function faultOf(name: string): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return `is longer than ${MAX_NAME_LENGTH} characters`;
  if (name.trim() === "") return "is empty";
  if (/\p{Cc}/u.test(name)) return "holds a control character";
  return /\p{Cs}/u.test(name) ? "is not valid Unicode" : undefined;
}

/** A name taken from a file on macOS has its accents apart, and must find what was typed with them joined. */
export function nameKey(name: string): string {
  return name.normalize("NFC");
}
