import { Typed, type Value } from "#formats";

/** The keyword of a value in a select, such as IFCLABEL. */
export const keywordOf = (value: Value | undefined): string | undefined =>
  value instanceof Typed ? value.keyword : undefined;

// TYPEOF gives the types that a type is defined from as well.
const LENGTHS = ["IFCLENGTHMEASURE", "IFCPOSITIVELENGTHMEASURE", "IFCNONNEGATIVELENGTHMEASURE"];
const PLANE_ANGLES = ["IFCPLANEANGLEMEASURE", "IFCPOSITIVEPLANEANGLEMEASURE"];

export const isLength = (value: Value | undefined): boolean => LENGTHS.includes(keywordOf(value) ?? "");

export const isPlaneAngle = (value: Value | undefined): boolean => PLANE_ANGLES.includes(keywordOf(value) ?? "");
