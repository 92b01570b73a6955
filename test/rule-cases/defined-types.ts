import { a, typed } from "../support/models/sketch.ts";

const held = (labels, holder, breaks, holds) => ({
  labels: labels.split(" "),
  breaks: (_, type) => holder(breaks, type),
  holds: (_, type) => holder(holds, type),
});

const as = (className, attribute) => (value) => a(className, { [attribute]: value });
const property = (value, type) => a("IfcPropertySingleValue", { NominalValue: typed(type, value) });
const latitude = as("IfcSite", "RefLatitude");
const ANGLE = "IfcCompoundPlaneAngleMeasure";

export const cases = [
  held("IfcPositiveLengthMeasure.WR1", as("IfcCircle", "Radius"), 0, 0.1),
  held("IfcHeatingValueMeasure.WR1 IfcPositivePlaneAngleMeasure.WR1 IfcPositiveRatioMeasure.WR1", property, 0, 0.1),
  held("IfcPositiveInteger.WR1", (index) => a("IfcTriangulatedFaceSet", { CoordIndex: [[1, 2, index]] }), 0, 3),
  held(
    "IfcPositiveInteger.WR1",
    (index) => a("IfcIndexedPolyCurve", { Segments: [typed("IfcLineIndex", [1, index])] }),
    0,
    2,
  ),
  held("IfcCardinalPointReference.GreaterThanZero", as("IfcMaterialProfileSetUsage", "CardinalPoint"), 0, 1),
  held("IfcNonNegativeLengthMeasure.NotNegative", property, -0.1, 0),
  held("IfcNormalisedRatioMeasure.WR1", as("IfcColourRgb", "Red"), 1.1, 1),
  held(
    "IfcSpecularRoughness.WR1",
    (value, type) => a("IfcSurfaceStyleRendering", { SpecularHighlight: typed(type, value) }),
    -0.1,
    0,
  ),
  held("IfcPHMeasure.WR21", property, 14.5, 14),
  held("IfcDimensionCount.WR1", as("IfcGeometricRepresentationContext", "CoordinateSpaceDimension"), 4, 3),

  held("IfcMonthInYearNumber.WR1", as("IfcCalendarDate", "MonthComponent"), 13, 12),
  held("IfcMonthInYearNumber.ValidRange", as("IfcRecurrencePattern", "MonthComponent"), [1, 13], [1, 12]),
  held("IfcDayInMonthNumber.ValidRange", as("IfcRecurrencePattern", "DayComponent"), [32], [1, 31]),
  held("IfcDayInWeekNumber.ValidRange", as("IfcRecurrencePattern", "WeekdayComponent"), [8], [1, 7]),
  held("IfcDaylightSavingHour.WR1", as("IfcLocalTime", "DaylightSavingOffset"), 3, 2),
  held("IfcHourInDay.WR1", as("IfcLocalTime", "HourComponent"), 24, 23),
  held("IfcMinuteInHour.WR1", as("IfcLocalTime", "MinuteComponent"), 60, 59),
  held("IfcSecondInMinute.WR1", as("IfcLocalTime", "SecondComponent"), 60, 59.5),

  held(`${ANGLE}.WR1`, latitude, [360, 0, 0], [-360, 0, 0]),
  held(`${ANGLE}.WR2`, latitude, [0, 60, 0], [0, -60, 0]),
  held(`${ANGLE}.WR3`, latitude, [0, 0, 60], [0, 0, -60]),
  held(`${ANGLE}.WR4`, latitude, [1, -1, 0], [1, 1, 0, -1]),
  held(`${ANGLE}.MinutesInRange`, latitude, [0, -60, 0], [0, 59, 0]),
  held(`${ANGLE}.SecondsInRange`, latitude, [0, 0, -60], [0, 0, 59]),
  held(`${ANGLE}.MicrosecondsInRange`, latitude, [0, 0, 0, 1e6], [0, 0, 0]),
  held(`${ANGLE}.ConsistentSign`, latitude, [1, 1, 0, -1], [-1, 0, -1]),

  held("IfcBoxAlignment.WR1", as("IfcTextLiteralWithExtent", "BoxAlignment"), "middle-middle", "CENTER"),
  held("IfcFontStyle.WR1", as("IfcTextStyleFontModel", "FontStyle"), "slanted", "italic"),
  held("IfcFontVariant.WR1", as("IfcTextStyleFontModel", "FontVariant"), "caps", "small-caps"),
  held("IfcFontWeight.WR1", as("IfcTextStyleFontModel", "FontWeight"), "bold", "900"),
  held("IfcTextAlignment.WR1", as("IfcTextStyleTextModel", "TextAlign"), "middle", "justify"),
  held("IfcTextDecoration.WR1", as("IfcTextStyleTextModel", "TextDecoration"), "strike", "blink"),
  held("IfcTextTransformation.WR1", as("IfcTextStyleTextModel", "TextTransform"), "upper", "none"),
];
