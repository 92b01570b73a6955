import type { BlamedField, ClassForm, Entity, ValueTypes } from "#protocol";

export interface Subject {
  readonly entity: Entity;
  readonly form?: ClassForm;
  readonly types?: ValueTypes;
  blameOf(...path: string[]): BlamedField | undefined;
}
