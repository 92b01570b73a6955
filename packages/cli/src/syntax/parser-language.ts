import { type Argument, Help, type HelpConfiguration, type Option } from "commander";
import stringWidth from "string-width";
import { format } from "#catalogue";
import { type Message, Recogniser } from "#messages";
import { language } from "../texts/language.ts";
import { t as parserTexts } from "../texts/parser.ts";
import { t } from "../texts/usage.ts";

const TITLES = {
  "Usage:": "usageTitle",
  "Arguments:": "argumentsTitle",
  "Options:": "optionsTitle",
  "Global Options:": "globalOptionsTitle",
  "Commands:": "commandsTitle",
} as const;
const REMARKS = { choices: "choicesRemark", default: "defaultRemark", env: "variableRemark" } as const;

/** Commander's own words in the help, and its measure of a text. */
export const HELP_IN_LANGUAGE: HelpConfiguration = {
  displayWidth: stringWidth,
  styleTitle: (title) => (title in TITLES ? t(TITLES[title as keyof typeof TITLES]) : title),
  optionDescription: (option) => withRemarks(option, Help.prototype.optionDescription(option)),
  argumentDescription: (argument) => withRemarks(argument, Help.prototype.argumentDescription(argument)),
  boxWrap(text, width) {
    // Commander breaks lines at white space only, which Chinese has little of. U+FEFF counts as such, and has no width.
    const breakable = text.replace(/(?<=[\p{sc=Han}，；：、])(?=\p{sc=Han})/gu, "\ufeff");
    return Help.prototype.boxWrap.call(this, breakable, width).replaceAll("\ufeff", "");
  },
};

/** Commander adds its remarks after the description. */
function withRemarks({ description }: Option | Argument, whole: string): string {
  const remarks = whole.slice(description.length);
  return (
    description + remarks.replace(/\b(choices|default|env): /g, (_, word: keyof typeof REMARKS) => t(REMARKS[word]))
  );
}

/** Commander gives its errors as English text, without their parameters. */
export function parserError(english: string): string {
  const message = new Recogniser(Object.entries(parserTexts.catalogue)).recognise(english);
  return message ? written(message) : english;
}

function written({ code, parameters }: Message): string {
  const values = Object.entries(parameters).map(([name, value]) => [
    name,
    typeof value === "object" ? written(value) : value,
  ]);
  const entry = parserTexts.catalogue[code as keyof typeof parserTexts.catalogue];
  return format(entry, language(), Object.fromEntries(values));
}
