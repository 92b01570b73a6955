import { z } from "zod";
import {
  classForm,
  propertyNames,
  propertyNamesRequest,
  propertyTerms,
  propertyValues,
  propertyValuesRequest,
  valueTypes,
} from "#protocol";
import { answer } from "../../http/answer.ts";
import type { Api, Parts } from "../../http/api.ts";
import { modelParameters, needsOnModel } from "../../http/guards.ts";

/** What a form needs in order to offer the right control and unit for each value. */
export function formRoutes(app: Api, { store }: Parts): void {
  const onRequest = needsOnModel(store, "viewer");
  const querystring = z.strictObject({});

  app.get(
    "/models/:model/classes/:name",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "Describe a class's attributes, and the standard's property sets for it",
        params: modelParameters.extend({ name: z.string().describe("Such as IfcWall, in any letter case.") }),
        querystring,
        response: { 200: classForm },
      },
    },
    ({ model, params }) => model.call("classForm", params.name),
  );

  app.get(
    "/models/:model/value-types",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "List the types of value, and the model's units for them",
        params: modelParameters,
        querystring,
        response: { 200: valueTypes },
      },
    },
    ({ model }) => model.call("valueTypes"),
  );

  app.get(
    "/models/:model/entities/:key/property-terms",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "List an entity's properties that have a unit or an enumeration of their own",
        params: modelParameters.extend({ key: z.string() }),
        querystring,
        response: { 200: propertyTerms },
      },
    },
    ({ model, params }) => model.call("propertyTerms", params.key),
  );

  // These two only read. They are POSTs because a storey's keys do not fit in an address.
  app.post(
    "/models/:model/property-names",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "List the sets and properties that any of some entities has",
        params: modelParameters,
        querystring,
        body: propertyNamesRequest,
        response: { 200: propertyNames },
      },
    },
    ({ model, body }) => model.json("propertyNames", body.keys).then(answer),
  );

  app.post(
    "/models/:model/property-values",
    {
      onRequest,
      schema: {
        tags: ["entities"],
        summary: "Read one property of many entities",
        params: modelParameters,
        querystring,
        body: propertyValuesRequest,
        response: { 200: propertyValues },
      },
    },
    ({ model, body }) => model.json("propertyValues", body).then(answer),
  );
}
