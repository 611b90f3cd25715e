// Which transactions the running code is inside. That is how a call which would wait for its own caller is known.
import { AsyncLocalStorage } from "node:async_hooks";

export interface Frame<Inner = unknown> {
  /** What stands for each connection or enclosing transaction that is held up until the frame ends. */
  readonly holds: readonly object[];
  /** Where the statements for those can go instead. */
  readonly inner?: Inner;
  /** Set if even statements from outside any transaction may go there, once it has been awaited. */
  readonly lend?: (() => Promise<unknown>) | undefined;
}

const storage = new AsyncLocalStorage<readonly Frame[]>();
const open = new Set<Frame>();

export async function within<Result>(frame: Frame, body: () => Result | Promise<Result>): Promise<Result> {
  const outer = (storage.getStore() ?? []).filter((other) => open.has(other));
  open.add(frame);
  try {
    return await storage.run([frame, ...outer], body);
  } finally {
    open.delete(frame);
    // While it is enabled, every promise of the process is slower.
    if (open.size === 0) storage.disable();
  }
}

/** How many of the frames around the running code hold it. */
export function depthIn(key: object): number {
  if (open.size === 0) return 0;
  return (storage.getStore() ?? []).filter((frame) => open.has(frame) && frame.holds.includes(key)).length;
}

/** The innermost. */
export function frameHolding<Inner>(key: object): Frame<Inner> | undefined {
  if (open.size === 0) return undefined;
  return storage.getStore()?.find((frame) => open.has(frame) && frame.holds.includes(key)) as Frame<Inner> | undefined;
}
