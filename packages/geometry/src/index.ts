export type { Body, Matrix, Mesh, Part, Point } from "./mesh.ts";
