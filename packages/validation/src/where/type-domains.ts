import type { Value } from "#formats";
import { say } from "#messages/entity-rules";
import { numberIn } from "../engine/node.ts";

/** One meaning of the WHERE rules of defined types. A value of the wrong kind is UNKNOWN, and is not outside. */
export interface Domain {
  /** Each `Type.Label` that the schemas give it. */
  readonly labels: readonly string[];
  /** Follows "must". */
  readonly demand: string;
  readonly excludes: (value: Value) => boolean;
}
type Meaning = Omit<Domain, "labels">;

function number(demand: string, holds: (value: number) => boolean): Meaning {
  return {
    demand: say("mustBe", { Demand: demand }),
    excludes(value) {
      const found = numberIn(value);
      return found !== undefined && !holds(found);
    },
  };
}

const between = (min: number, max: number): Meaning =>
  number(say("range", { min, max }), (value) => min <= value && value <= max);

/** These are keywords of CSS, which takes them in any case. */
function keyword(...words: string[]): Meaning {
  return {
    demand: say("mustBeOneOf", { words: words.join(", ") }),
    excludes: (value) => typeof value === "string" && !words.includes(value.toLowerCase()),
  };
}

/** A missing part of an angle is NaN, with which no comparison is true. */
function angle(demand: string, excludes: (parts: number[]) => boolean): Meaning {
  return {
    demand: say("mustHave", { Demand: demand }),
    excludes: (value) => Array.isArray(value) && excludes([0, 1, 2, 3].map((at) => numberIn(value[at]) ?? Number.NaN)),
  };
}

const mixedSigns = (parts: number[]): boolean => parts.some((part) => part < 0) && parts.some((part) => part > 0);

const ANGLE = "IfcCompoundPlaneAngleMeasure";
const ALIGNMENTS = ["top", "middle", "bottom"]
  .flatMap((row) => ["left", "middle", "right"].map((column) => `${row}-${column}`))
  .with(4, "center");
const WEIGHTS = Array.from({ length: 9 }, (_, at) => `${at + 1}00`);

export const DOMAINS: readonly Domain[] = [
  {
    labels: [
      "IfcCardinalPointReference.GreaterThanZero",
      "IfcHeatingValueMeasure.WR1",
      "IfcPositiveInteger.WR1",
      "IfcPositiveLengthMeasure.WR1",
      "IfcPositivePlaneAngleMeasure.WR1",
      "IfcPositiveRatioMeasure.WR1",
    ],
    ...number(say("positive"), (value) => value > 0),
  },
  { labels: ["IfcNonNegativeLengthMeasure.NotNegative"], ...number(say("notNegative"), (value) => value >= 0) },
  { labels: ["IfcNormalisedRatioMeasure.WR1", "IfcSpecularRoughness.WR1"], ...between(0, 1) },
  { labels: ["IfcPHMeasure.WR21"], ...between(0, 14) },
  { labels: ["IfcDimensionCount.WR1"], ...between(1, 3) },

  { labels: ["IfcMonthInYearNumber.WR1", "IfcMonthInYearNumber.ValidRange"], ...between(1, 12) },
  { labels: ["IfcDayInMonthNumber.ValidRange"], ...between(1, 31) },
  { labels: ["IfcDayInWeekNumber.ValidRange"], ...between(1, 7) },
  { labels: ["IfcDaylightSavingHour.WR1"], ...between(0, 2) },
  { labels: ["IfcHourInDay.WR1"], ...between(0, 23) },
  { labels: ["IfcMinuteInHour.WR1"], ...between(0, 59) },
  { labels: ["IfcSecondInMinute.WR1"], ...number(say("belowSixty"), (value) => value >= 0 && value < 60) },

  { labels: [`${ANGLE}.WR1`], ...angle(say("degrees"), ([degrees]) => degrees < -360 || degrees >= 360) },
  { labels: [`${ANGLE}.WR2`], ...angle(say("minutesFrom60"), (parts) => parts[1] < -60 || parts[1] >= 60) },
  { labels: [`${ANGLE}.WR3`], ...angle(say("secondsFrom60"), (parts) => parts[2] < -60 || parts[2] >= 60) },
  {
    labels: [`${ANGLE}.WR4`],
    ...angle(say("oneSign"), (parts) => mixedSigns(parts.slice(0, 3))),
  },
  { labels: [`${ANGLE}.MinutesInRange`], ...angle(say("minutesFrom59"), (parts) => Math.abs(parts[1]) >= 60) },
  { labels: [`${ANGLE}.SecondsInRange`], ...angle(say("secondsFrom59"), (parts) => Math.abs(parts[2]) >= 60) },
  {
    labels: [`${ANGLE}.MicrosecondsInRange`],
    ...angle(say("microseconds"), (parts) => Math.abs(parts[3]) >= 1e6),
  },
  { labels: [`${ANGLE}.ConsistentSign`], ...angle(say("oneSignForAll"), mixedSigns) },

  { labels: ["IfcBoxAlignment.WR1"], ...keyword(...ALIGNMENTS) },
  { labels: ["IfcFontStyle.WR1"], ...keyword("normal", "italic", "oblique") },
  { labels: ["IfcFontVariant.WR1"], ...keyword("normal", "small-caps") },
  { labels: ["IfcFontWeight.WR1"], ...keyword("normal", "small-caps", ...WEIGHTS) },
  { labels: ["IfcTextAlignment.WR1"], ...keyword("left", "right", "center", "justify") },
  { labels: ["IfcTextDecoration.WR1"], ...keyword("none", "underline", "overline", "line-through", "blink") },
  { labels: ["IfcTextTransformation.WR1"], ...keyword("capitalize", "uppercase", "lowercase", "none") },
];
