import { say } from "#messages/entity-rules";
import type { WhereRule } from "../where-rule.ts";

const isLeap = (year: number): boolean => (year % 4 === 0 && year % 100 !== 0) || year % 400 === 0;

function daysIn(month: number | undefined, year: number | undefined): number {
  if (month === 2) return year !== undefined && isLeap(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export const dates: readonly WhereRule[] = [
  {
    labels: ["IfcCalendarDate.WR21"],
    check(self) {
      const day = self.number("DayComponent");
      const days = daysIn(self.number("MonthComponent"), self.number("YearComponent"));
      if (day !== undefined && (day < 1 || day > days)) return say("day", { day, days });
    },
  },
  {
    labels: ["IfcLocalTime.WR21"],
    check(self) {
      if (self.has("SecondComponent") && !self.has("MinuteComponent")) return say("seconds");
    },
  },
];
