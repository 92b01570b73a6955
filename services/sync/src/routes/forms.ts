import { z } from "zod";
import { inSlices } from "#formats";
import { readPropertyNames, readPropertyValues } from "#model";
import {
  classForm,
  problemError,
  propertyNames,
  propertyNamesRequest,
  propertyTerms,
  propertyValues,
  propertyValuesRequest,
  valueTypes,
} from "#protocol";
import { classFormOf, propertyTermsOf, termsOfProperty, valueTypesOf } from "#validation";
import type { Api, Parts } from "../http/api.ts";
import { modelParameters, needsOnModel } from "../http/guards.ts";
import { entityOf } from "./entities.ts";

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
    ({ model, params }) => {
      const { schema } = model.state.graph;
      const ifcClass = schema.findClass(params.name);
      if (!ifcClass) throw problemError("not-found", `${schema.name} has no class "${params.name}".`);
      return classFormOf(schema, ifcClass);
    },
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
    ({ model }) => valueTypesOf(model.state.graph),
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
    ({ model, params }) => propertyTermsOf(model.state.graph, entityOf(model.state, params.key)),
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
    async ({ model, body }) => {
      const { revision, graph } = model.state;
      return { revision, ...(await inSlices(readPropertyNames(graph, body.keys))) };
    },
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
    async ({ model, body }) => {
      const { revision, graph } = model.state;
      return { revision, ...(await inSlices(readPropertyValues(graph, body, (id) => termsOfProperty(graph, id)))) };
    },
  );
}
