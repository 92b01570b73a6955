import { say } from "#messages/entity-rules";
import type { WhereRule } from "../where-rule.ts";
import { namedIfUserDefined, needsOneOf } from "./attribute-tests.ts";

const POSTAL = ["InternalLocation", "AddressLines", "PostalBox", "PostalCode", "Town", "Region", "Country"];
const TELECOM = ["TelephoneNumbers", "FacsimileNumbers", "PagerNumber", "ElectronicMailAddresses", "WWWHomePageURL"];

export const actors: readonly WhereRule[] = [
  { labels: ["IfcActorRole.WR1"], ...namedIfUserDefined("Role", "UserDefinedRole") },
  { labels: ["IfcAddress.WR1"], ...namedIfUserDefined("Purpose", "UserDefinedPurpose") },
  { labels: ["IfcPostalAddress.WR1"], ...needsOneOf(...POSTAL) },
  { labels: ["IfcTelecomAddress.WR1"], ...needsOneOf(...TELECOM) },
  { labels: ["IfcTelecomAddress.MinimumDataProvided"], ...needsOneOf(...TELECOM, "MessagingIDs") },
  { labels: ["IfcPerson.WR1"], ...needsOneOf("FamilyName", "GivenName") },
  { labels: ["IfcPerson.IdentifiablePerson"], ...needsOneOf("Identification", "FamilyName", "GivenName") },
  {
    labels: ["IfcPerson.ValidSetOfNames"],
    check(self) {
      if (self.has("MiddleNames") && !self.has("FamilyName") && !self.has("GivenName")) return say("middleNames");
    },
  },
  {
    labels: ["IfcOwnerHistory.CorrectChangeAction"],
    check(self) {
      const action = self.item("ChangeAction");
      if (action && action !== "NOTDEFINED" && action !== "NOCHANGE" && !self.has("LastModifiedDate"))
        return say("changeAction", { action });
    },
  },
];
