import type { ImportedModel } from "#protocol";
import { Http, type HttpOptions } from "../connection/http.ts";

export interface PackageOptions {
  /** The form of the models in it. By default EXPRESS. */
  readonly fileType?: "EXPRESS" | "XML";
  /** For the header. By default the token's user. */
  readonly author?: string;
  /** For the header. By default the revision, or 1 for a project. */
  readonly version?: string;
}

export interface ImportOptions {
  readonly project?: string;
  readonly source?: string;
  /** What raw 8-bit text is read as. By default it is guessed, and the answer says what was taken. */
  readonly encoding?: string;
  /** Goes before each name, for a package of several models. */
  readonly prefix?: string;
  /** Takes a package whose files differ from their checksums. */
  readonly acceptErrors?: boolean;
}

/** A project as an exchange package, with its attachments, or as a glb. `at` is a milestone or a time. It opens no socket. */
export async function exportProject(
  options: Omit<HttpOptions, "model"> &
    PackageOptions & { readonly project: string; readonly at?: string | Date; readonly format?: "package" | "glb" },
): Promise<Uint8Array> {
  const { project, at, format, fileType, author, version } = options;
  return new Http({ ...options, model: project }, "projects").bytes("GET", "/export", {
    query: { at, format, fileType, author, version },
  });
}

/** Creates a model from a file, or all the models of an exchange package. It opens no socket. */
export async function importFile(bytes: Uint8Array, options: HttpOptions & ImportOptions): Promise<ImportedModel> {
  const { project, source, encoding, prefix, acceptErrors } = options;
  return new Http(options).json("PUT", "", { bytes, query: { project, source, encoding, prefix, acceptErrors } });
}
