import type { Nats } from "#log";
import { say } from "#messages/geometry";
import { problemError } from "#protocol";
import { nameKey } from "../catalog/names.ts";
import type { Logger } from "../environment.ts";
import { NodeLostError } from "../nodes/nats-port.ts";
import type { GeometryCalls } from "./calls.ts";
import { GeometryNodes } from "./geometry-nodes.ts";

const MAX_NODES_TRIED = 3;

/** A model outside any project stands for itself. */
export interface GeometryScope {
  readonly project: string | null;
  readonly model?: string;
}

export interface GeometryProvider {
  call(name: keyof GeometryCalls, request: GeometryScope): Promise<unknown>;
}

export interface GeometryOffer {
  readonly nats?: Nats;
  /** The process does nothing else, so it is preferred to those that do. */
  readonly dedicated: boolean;
  readonly logger?: Logger;
  /** Projects may have come to this process, or left it. */
  onReassigned(): void;
}

const keyOf = ({ project, model = "" }: GeometryScope): string => (project === null ? model : nameKey(project));

/** The services' only way to meshes and clashes, in this process or another. */
export class Geometry {
  private provider?: GeometryProvider;
  private nodes?: GeometryNodes;

  async call<Name extends keyof GeometryCalls>(
    name: Name,
    request: Parameters<GeometryCalls[Name]>[0],
  ): Promise<Awaited<ReturnType<GeometryCalls[Name]>>> {
    for (let tried = 1; ; tried++) {
      const provider = this.nodes?.providerFor(keyOf(request)) ?? this.provider;
      if (!provider) throw problemError("unavailable", say("notRunning"), { retryAfter: 1 });
      try {
        return (await provider.call(name, request)) as Awaited<ReturnType<GeometryCalls[Name]>>;
      } catch (error) {
        if (!(error instanceof NodeLostError) || tried === MAX_NODES_TRIED) throw error;
      }
    }
  }

  /** Whether this process is the one to follow it. */
  isOwn(scope: GeometryScope): boolean {
    return this.nodes?.isOwn(keyOf(scope)) ?? true;
  }

  /** Returns how to withdraw. */
  provide(provider: GeometryProvider, { nats, ...offer }: GeometryOffer): () => Promise<void> {
    this.provider = provider;
    this.nodes = nats && new GeometryNodes(nats, provider, offer);
    return async () => {
      const { nodes } = this;
      [this.provider, this.nodes] = [undefined, undefined];
      await nodes?.leave();
    };
  }
}
