export { checkCommit } from "./check-commit.ts";
export { checkFile } from "./check-file.ts";
export { checkModel, checkModelInSteps } from "./check-model.ts";
export { checkSettings } from "./check-settings.ts";
export { CurrentFindings } from "./current-findings.ts";
export { groupFindings, groupFindingsInSteps } from "./findings.ts";
export { classFormOf, propertyTermsOf, termsOfProperty, valueTypesOf } from "./forms/forms.ts";
export { unitSymbolOf } from "./forms/unit-symbol.ts";
export { byPriority, priorityOf } from "./priority.ts";
export { reportOn } from "./report.ts";
export {
  attachedIds,
  attachIds,
  checkRuleName,
  detachIds,
  MAX_IDS_FILES,
  readIds,
  setIdsLevel,
  setRuleLevel,
  switchProfileOn,
  switchSet,
} from "./settings/changes.ts";
export { ruleFilter } from "./settings/rule-filter.ts";
export { rulebookOf } from "./settings/rulebook.ts";
export { ruleSettings } from "./settings/stored-rules.ts";
export { type FindingTopic, toTopics } from "./topics.ts";
export { addWaivers, draftWaivers, removeWaivers, waiverFinder, waiversOf } from "./waivers.ts";
