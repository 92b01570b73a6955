export { translateAnswer } from "./answers.ts";
export { LANGUAGES, type Language } from "./catalogue.ts";
export { translateDifference } from "./differences.ts";
export { type Message, Recogniser } from "./recogniser.ts";
export { translateTitle } from "./titles.ts";
export { inLanguage, MESSAGES, recognise, translate } from "./translate.ts";
