// The engine of one command.
import type { ChildProcess } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { setTimeout as delay } from "node:timers/promises";
import { API } from "typescript/async";
import { howItEnded, isBrokenPipe } from "../server/engine/endings.js";
import { findEngine, TypesUnavailable } from "../server/engine/installation.js";
import { CommandError } from "./command.js";

/** An engine that is busy checking still answers a ping. Time is counted in pings, so a computer may sleep. */
const PING_INTERVAL_MS = 1000;
const MOST_UNANSWERED_PINGS = 20;
const LONGEST_RUN_MINUTES = 30;

/** Lends out an engine. `use` is given up if the engine ends or hangs, or if `signal` ends it. */
export async function withEngine<Result>(use: (api: API) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
  let api: API | undefined;
  let child: ChildProcess | undefined;
  let fail!: (why: string) => void;
  const ended = new Promise<never>(
    (_, reject) => (fail = (why) => reject(new CommandError(`TypeScript's compiler ${why}.`))),
  );
  // TypeScript's client keeps its process to itself, and would wait for ever on one that has died.
  const supervise = (message: unknown): void => {
    const started = (child = (message as { process: ChildProcess }).process);
    unsubscribe("child_process", supervise);
    started.once("spawn", () => started.stdin?.on("error", () => undefined));
    started.once("error", (error) => fail(`could not be started (${error.message})`));
    started.once("exit", (code, name) => fail(howItEnded(code, name)));
    signal?.addEventListener("abort", () => started.kill("SIGKILL"));
  };
  let [pings, unanswered] = [0, 0];
  const watchdog = setInterval(() => {
    if (!child) return;
    if (++unanswered > MOST_UNANSWERED_PINGS) return fail("stopped answering");
    if (++pings * PING_INTERVAL_MS > LONGEST_RUN_MINUTES * 60_000)
      return fail(`has not finished after ${LONGEST_RUN_MINUTES} minutes`);
    // One may be batched behind a long request, so another is sent each time.
    const answered = (): void => void (unanswered = 0);
    api?.parseConfigFileTextToJson("tsconfig.json", "{}").then(answered, answered);
  }, PING_INTERVAL_MS);
  subscribe("child_process", supervise);
  try {
    api = new API({ tsserverPath: findEngine(), cwd: process.cwd() });
    return await Promise.race([ended, use(api)]);
  } catch (error) {
    // A broken pipe is noticed a moment before the exit that broke it.
    if (isBrokenPipe(error)) await Promise.race([ended, delay(200)]);
    throw error instanceof TypesUnavailable ? new CommandError(error.message) : error;
  } finally {
    clearInterval(watchdog);
    unsubscribe("child_process", supervise);
    // It has written nothing, and one that hangs would not leave if asked.
    child?.kill("SIGKILL");
    await Promise.race([ended, api?.close()]).catch(() => undefined);
  }
}
