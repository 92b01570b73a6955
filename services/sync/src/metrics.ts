import { Counter, Gauge, Histogram, type Registry } from "prom-client";

const SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];

/** Anyone may read these, so no label holds a model's or a user's name. */
export class Metrics {
  readonly requests: Histogram<"method" | "route" | "status">;
  readonly commits: Histogram<"transport">;
  readonly refusals: Counter<"code">;
  readonly sockets: Gauge;

  constructor(readonly registry: Registry) {
    const registers = [registry];
    this.requests = new Histogram({
      name: "ifcsync_http_request_duration_seconds",
      help: "The time from a request's headers to the end of its answer",
      labelNames: ["method", "route", "status"],
      buckets: SECONDS,
      registers,
    });
    this.commits = new Histogram({
      name: "ifcsync_commit_duration_seconds",
      help: "The time from an accepted commit's arrival to its acknowledgement",
      labelNames: ["transport"],
      buckets: SECONDS,
      registers,
    });
    this.refusals = new Counter({
      name: "ifcsync_commit_refusals_total",
      help: "Commits refused, by the problem's code",
      labelNames: ["code"],
      registers,
    });
    this.sockets = new Gauge({ name: "ifcsync_sockets", help: "Open sockets", registers });
  }
}
