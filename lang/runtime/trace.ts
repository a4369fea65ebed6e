import { hex } from "../../backends/common/bytes.ts";
import type { Frame, LineWatcher } from "./frame.ts";

/** A longer line is cut short. */
const MAX_SHOWN = 2000;

/**
 * Tells of each line once it has run, as `+ FILE:LINE: TEXT  # STATUS`, with one more `+` for each call. A line
 * that calls a script is also shown before that script's lines, without a status.
 */
export function tracer(show: (line: string) => void): LineWatcher {
  const announced = new WeakSet<Frame>();
  const describe = (frames: readonly Frame[], depth: number) => {
    const { script, index, expandedLine } = frames[depth];
    const text = expandedLine.length > MAX_SHOWN ? `${expandedLine.slice(0, MAX_SHOWN)}…` : expandedLine;
    return `${"+".repeat(depth + 1)} ${script.name ?? "line"}:${index + 1}: ${text.replace(/\r?\n/g, "\\n")}`;
  };
  return {
    before(frames) {
      const caller = frames.at(-2);
      if (!caller || announced.has(caller)) return;
      announced.add(caller);
      show(describe(frames, frames.length - 2));
    },
    after(frames, status) {
      announced.delete(frames.at(-1)!);
      show(`${describe(frames, frames.length - 1)}  # ${hex(status, 1)}`);
    },
  };
}
