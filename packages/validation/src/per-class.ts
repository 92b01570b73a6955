import type { IfcClass } from "#schema";

interface Known<T> {
  readonly ifcClass: IfcClass;
  readonly value: T;
}

/** A value for each class. It is asked for every instance, where a WeakMap alone would be too slow. */
export class PerClass<T> {
  private readonly all = new WeakMap<IfcClass, Known<T>>();
  /** By class index, which the classes of several schemas share. */
  private readonly recent: (Known<T> | undefined)[] = new Array(1024).fill(undefined);

  get(ifcClass: IfcClass): T | undefined {
    const recent = this.recent[ifcClass.index];
    if (recent?.ifcClass === ifcClass) return recent.value;
    const known = this.all.get(ifcClass);
    this.recent[ifcClass.index] = known;
    return known?.value;
  }

  set(ifcClass: IfcClass, value: T): void {
    const known = { ifcClass, value };
    this.all.set(ifcClass, known);
    this.recent[ifcClass.index] = known;
  }
}
