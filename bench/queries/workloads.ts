import type { Data } from "./data.js";

export const WORKLOADS = {
  project: "filter and project",
  sum: "filter and sum",
  flatten: "flatten",
  join: "join",
  group: "group and sum",
  sort: "two-key sort",
  top: "top ten",
  composite: "composite-key group",
} as const;

export type Workload = keyof typeof WORKLOADS;

export type Contestant = Record<Workload, (data: Data) => unknown>;
