import { say } from "#messages/models";
import { say as sayStorage } from "#messages/storage";
import { problemError } from "#protocol";

/** In UTF-16 code units, for the name of a model, a project or a source. */
export const MAX_NAME_LENGTH = 255;

export function checkName(what: "model" | "branch" | "project" | "source", name: string): void {
  const fault =
    faultOf(name) ?? ((what === "model" || what === "branch") && /^\.\.?$/.test(name) ? say("notForUrl") : undefined);
  if (fault) throw problemError("bad-request", say("badName", { what, Fault: fault }));
}

function faultOf(name: string): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return say("tooLong", { n: MAX_NAME_LENGTH });
  if (name.trim() === "") return sayStorage("isEmpty");
  if (/\p{Cc}/u.test(name)) return say("controlCharacter");
  return /\p{Cs}/u.test(name) ? say("notUnicode") : undefined;
}

/** A name taken from a file on macOS has its accents apart, and must find what was typed with them joined. */
export function nameKey(name: string): string {
  return name.normalize("NFC");
}
