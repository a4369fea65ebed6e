// Which lines a run of the script can reach, and which it must.
import { baseNameOf } from "../../backends/host/files.ts";
import { SEARCH } from "../syntax/jumps.ts";
import { successors } from "../syntax/successors.ts";
import type { Context } from "./context.ts";

const MAY_LEAVE = /^(goto|exit|reset|pause)$/;

/** Which lines any run can reach. A line that aborts is taken to let the run through, so later faults show too. */
export function reachableLines(context: Context): boolean[] {
  const { lines, jumps } = context;
  const reached = lines.map(() => false);
  const labels = lines.filter(({ tag }) => tag[0] === ":").map(({ number }) => number - 1);
  for (const pending = [0]; pending.length > 0;) {
    const index = pending.pop()!;
    if (reached[index] !== false) continue;
    reached[index] = true;
    const next = successors(lines, jumps, index);
    for (const line of next === "any label" ? labels.splice(0) : next) {
      pending.push(line < 0 ? index + 1 : line);
    }
  }
  return reached;
}

/** The indexes of the lines that run at every boot: none, unless the script is `startup.nsh`. */
export function linesOfEveryBoot(context: Context): Set<number> {
  const { script, lines, jumps } = context;
  const always = new Set<number>();
  if (baseNameOf(script.name ?? "").toLowerCase() !== "startup.nsh") return always;
  for (let index = 0; index >= 0 && index < lines.length && !always.has(index);) {
    always.add(index);
    const name = lines[index].segments[0]?.name;
    if (name === "if" || name === "for") {
      const end = jumps.find(name === "if" ? SEARCH.endif : SEARCH.endfor, index);
      if (end < 0 || lines.slice(index + 1, end).some(({ segments }) => MAY_LEAVE.test(segments[0]?.name))) {
        break;
      }
      index = end + 1;
    } else {
      const next = successors(lines, jumps, index);
      if (name === "pause" || next === "any label") break;
      index = next[0] ?? -1;
    }
  }
  return always;
}
