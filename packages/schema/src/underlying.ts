import type { DefinedType, Type } from "./types.ts";

/** The type with its defined types unwrapped: a string for IfcLabel. */
export function underlying(type: Type): Exclude<Type, DefinedType> {
  return type.kind === "defined" ? underlying(type.underlying) : type;
}
