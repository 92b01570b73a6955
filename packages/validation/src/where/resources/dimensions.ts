import type { SchemaName } from "#schema";

/** The attributes of IfcDimensionalExponents, in the order of the exponents below. */
export const EXPONENTS = [
  "LengthExponent",
  "MassExponent",
  "TimeExponent",
  "ElectricCurrentExponent",
  "ThermodynamicTemperatureExponent",
  "AmountOfSubstanceExponent",
  "LuminousIntensityExponent",
];

const QUANTITIES: readonly (readonly [unitType: string, exponents: string, ...siNames: string[]])[] = [
  ["LENGTHUNIT", "1,0,0,0,0,0,0", "METRE"],
  ["AREAUNIT", "2,0,0,0,0,0,0", "SQUARE_METRE"],
  ["VOLUMEUNIT", "3,0,0,0,0,0,0", "CUBIC_METRE"],
  ["MASSUNIT", "0,1,0,0,0,0,0", "GRAM"],
  ["TIMEUNIT", "0,0,1,0,0,0,0", "SECOND"],
  ["ELECTRICCURRENTUNIT", "0,0,0,1,0,0,0", "AMPERE"],
  ["THERMODYNAMICTEMPERATUREUNIT", "0,0,0,0,1,0,0", "KELVIN", "DEGREE_CELSIUS"],
  ["AMOUNTOFSUBSTANCEUNIT", "0,0,0,0,0,1,0", "MOLE"],
  ["LUMINOUSINTENSITYUNIT", "0,0,0,0,0,0,1", "CANDELA"],
  ["PLANEANGLEUNIT", "0,0,0,0,0,0,0", "RADIAN"],
  ["SOLIDANGLEUNIT", "0,0,0,0,0,0,0", "STERADIAN"],
  ["ABSORBEDDOSEUNIT", "2,0,-2,0,0,0,0", "GRAY"],
  ["DOSEEQUIVALENTUNIT", "2,0,-2,0,0,0,0", "SIEVERT"],
  ["RADIOACTIVITYUNIT", "0,0,-1,0,0,0,0", "BECQUEREL"],
  ["FREQUENCYUNIT", "0,0,-1,0,0,0,0", "HERTZ"],
  ["FORCEUNIT", "1,1,-2,0,0,0,0", "NEWTON"],
  ["PRESSUREUNIT", "-1,1,-2,0,0,0,0", "PASCAL"],
  ["ENERGYUNIT", "2,1,-2,0,0,0,0", "JOULE"],
  ["POWERUNIT", "2,1,-3,0,0,0,0", "WATT"],
  ["ELECTRICCHARGEUNIT", "0,0,1,1,0,0,0", "COULOMB"],
  ["ELECTRICVOLTAGEUNIT", "2,1,-3,-1,0,0,0", "VOLT"],
  ["ELECTRICCAPACITANCEUNIT", "-2,-1,4,2,0,0,0", "FARAD"],
  ["ELECTRICRESISTANCEUNIT", "2,1,-3,-2,0,0,0", "OHM"],
  ["ELECTRICCONDUCTANCEUNIT", "-2,-1,3,2,0,0,0", "SIEMENS"],
  ["INDUCTANCEUNIT", "2,1,-2,-2,0,0,0", "HENRY"],
  ["MAGNETICFLUXUNIT", "2,1,-2,-1,0,0,0", "WEBER"],
  ["MAGNETICFLUXDENSITYUNIT", "0,1,-2,-1,0,0,0", "TESLA"],
  ["LUMINOUSFLUXUNIT", "0,0,0,0,0,0,1", "LUMEN"],
  ["ILLUMINANCEUNIT", "-2,0,0,0,0,0,1", "LUX"],
];

/** IfcCorrectDimensions and IfcDimensionsForSiUnit as one table: the exponents of a unit type or an SI name. */
export function dimensionsIn(schema: SchemaName): ReadonlyMap<string | undefined, string> {
  const dimensions = new Map(
    QUANTITIES.flatMap(([unitType, exponents, ...names]) => [unitType, ...names].map((key) => [key, exponents])),
  );
  // IFC2X3 has both wrong, and differently, so no farad passes there.
  if (schema === "IFC2X3") dimensions.set("ELECTRICCAPACITANCEUNIT", "-2,1,4,1,0,0,0").set("FARAD", "-2,-1,4,1,0,0,0");
  return dimensions;
}
