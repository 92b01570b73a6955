export const classLabel = (ifcClass: string): string => ifcClass;
export const propertyLabel = (_pset: string, name: string): string => name;
export const attributeLabel = (name: string): string => name;
