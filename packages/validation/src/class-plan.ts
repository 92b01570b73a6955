import { Derived } from "#formats";
import { say } from "#messages/findings";
import { type Attribute, type IfcClass, type Inverse, type Schema, type Type, underlying } from "#schema";
import { PerClass } from "./per-class.ts";
import { type ValueCheck, valueCheck } from "./value-check.ts";
import { nameType, show } from "./wording.ts";

/** What the checks need of a class, worked out once. */
export interface ClassPlan {
  readonly attributes: readonly AttributePlan[];
  /** Those that can be broken: SET [0:?] cannot. */
  readonly boundedInverses: readonly Inverse[];
}

export interface AttributePlan {
  readonly attribute: Attribute;
  readonly rule: string;
  readonly check: ValueCheck;
  /** The classes that a reference in it may lead to, subtypes left out. */
  readonly targets: readonly IfcClass[];
  /** By class index, with the subtypes. */
  readonly accepts: Uint8Array;
}

const classPlans = new PerClass<ClassPlan>();
const attributePlans = new WeakMap<Attribute, AttributePlan>();

export function planOf(schema: Schema, ifcClass: IfcClass): ClassPlan {
  const known = classPlans.get(ifcClass);
  if (known) return known;
  const plan = {
    attributes: ifcClass.attributes.map((attribute) => planAttribute(schema, attribute)),
    boundedInverses: ifcClass.inverses.filter(({ min, max }) => min > 0 || max < Infinity),
  };
  classPlans.set(ifcClass, plan);
  return plan;
}

export function ruleOf({ declaredBy, name }: Attribute | Inverse): string {
  return `${declaredBy.name}.${name}`;
}

function planAttribute(schema: Schema, attribute: Attribute): AttributePlan {
  const known = attributePlans.get(attribute);
  if (known) return known;
  const targets = classesIn(attribute.type);
  const accepts = new Uint8Array(targets.length > 0 ? schema.classes.length : 0);
  const accept = (ifcClass: IfcClass): void => {
    accepts[ifcClass.index] = 1;
    ifcClass.children.forEach(accept);
  };
  targets.forEach(accept);
  const plan = { attribute, rule: ruleOf(attribute), check: attributeCheck(attribute), targets, accepts };
  attributePlans.set(attribute, plan);
  return plan;
}

function classesIn(declared: Type): IfcClass[] {
  const type = underlying(declared);
  if (type.kind === "class") return [type];
  if (type.kind === "select") return [...new Set(type.options.flatMap(classesIn))];
  return "of" in type ? classesIn(type.of) : [];
}

function attributeCheck({ type, optional, derived }: Attribute): ValueCheck {
  if (derived) {
    return (value, flaws) => {
      if (value instanceof Derived) return;
      const message = say("derived", { value: show(value) });
      flaws.push({ flaw: "value", culprits: [value], message });
    };
  }
  const check = valueCheck(type);
  return (value, flaws) => {
    if (value !== null) check(value, flaws);
    else if (!optional)
      flaws.push({ flaw: "value", culprits: [null], message: say("required", { Type: nameType(type) }) });
  };
}
