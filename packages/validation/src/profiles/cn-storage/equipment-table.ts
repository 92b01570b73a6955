/** A flow direction and an item of IfcDistributionSystemEnum. */
export type Port = readonly [direction: "SINK" | "SOURCE", system: string];

export interface Equipment {
  readonly clause: string;
  readonly on: string;
  /** By predefined type. `*` is for any. */
  readonly ports: Readonly<Record<string, readonly Port[]>>;
}

const sink = (...systems: string[]): Port[] => systems.map((system) => ["SINK", system]);
const source = (...systems: string[]): Port[] => systems.map((system) => ["SOURCE", system]);
const through = (...systems: string[]): Port[] => [...sink(...systems), ...source(...systems)];

const FLUSHED = [...sink("DOMESTICCOLDWATER"), ...source("DRAINAGE")];
const MIXED = [...sink("DOMESTICCOLDWATER", "DOMESTICHOTWATER"), ...source("DRAINAGE")];
// Table 6.5.11-2 says WASTE, which no schema's enumeration has.
const WASTE = through("WASTEWATER");

/** Section 6.5. `constituents` are the names that the parts of its material may have. */
export const PLUMBING: readonly (Equipment & { readonly constituents: readonly string[] })[] = [
  {
    clause: "6.5.3",
    on: "IfcFireSuppressionTerminal",
    constituents: ["Casing", "Damping"],
    ports: { FIREHYDRANT: through("FIREPROTECTION"), SPRINKLER: sink("FIREPROTECTION") },
  },
  {
    clause: "6.5.5",
    on: "IfcInterceptor",
    constituents: ["Casing", "Cover", "Strainer"],
    ports: { "*": through("DRAINAGE") },
  },
  {
    clause: "6.5.7",
    on: "IfcSanitaryTerminal",
    constituents: ["Casing"],
    ports: {
      BATH: MIXED,
      BIDET: MIXED,
      CISTERN: MIXED,
      SANITARYFOUNTAIN: MIXED,
      SHOWER: MIXED,
      SINK: MIXED,
      TOILETPAN: FLUSHED,
      URINAL: FLUSHED,
      WASHHANDBASIN: MIXED,
    },
  },
  {
    clause: "6.5.9",
    on: "IfcStackTerminal",
    constituents: ["Casing"],
    ports: { BIRDCAGE: sink("EXHAUST"), COWL: sink("EXHAUST"), RAINWATERHOPPER: sink("RAINWATER") },
  },
  {
    clause: "6.5.11",
    on: "IfcWasteTerminal",
    constituents: ["Casing", "Cover"],
    ports: {
      FLOORTRAP: through("DRAINAGE"),
      FLOORWASTE: WASTE,
      GULLYSUMP: WASTE,
      GULLYTRAP: WASTE,
      ROOFDRAIN: source("RAINWATER"),
      WASTEDISPOSALUNIT: WASTE,
      WASTETRAP: WASTE,
    },
  },
];

const FIRED = [...sink("GAS"), ...source("EXHAUST")];
const CHILLING = [...sink("ELECTRICAL", "CONTROL"), ...through("CHILLEDWATER")];

/** Section 6.6, as far as 6.6.15, whose table of ports is not known in full. */
export const HVAC: readonly Equipment[] = [
  {
    clause: "6.6.3",
    on: "IfcAirTerminal",
    ports: { DIFFUSER: sink("AIRCONDITIONING"), GRILLE: source("VENTILATION"), REGISTER: sink("AIRCONDITIONING") },
  },
  { clause: "6.6.4", on: "IfcAirTerminalBox", ports: { "*": through("AIRCONDITIONING") } },
  { clause: "6.6.7", on: "IfcAirToAirHeatRecovery", ports: { "*": through("AIRCONDITIONING") } },
  {
    clause: "6.6.9",
    on: "IfcBoiler",
    ports: {
      STEAM: [...FIRED, ...source("CONDENSERWATER", "HEATING")],
      WATER: [...FIRED, ...sink("DOMESTICCOLDWATER"), ...source("DOMESTICHOTWATER")],
    },
  },
  { clause: "6.6.11", on: "IfcBurner", ports: { "*": sink("GAS") } },
  {
    clause: "6.6.13",
    on: "IfcChiller",
    ports: {
      AIRCOOLED: [...CHILLING, ...through("VENTILATION")],
      WATERCOOLED: [...CHILLING, ...through("CONDENSERWATER")],
    },
  },
  { clause: "6.6.15", on: "IfcCoil", ports: {} },
];
