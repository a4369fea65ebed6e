import { Status } from "../../../backends/common/errors.ts";
import { defineCommand } from "../../runtime/command.ts";
import {
  complain,
  complainOfCount,
  flagsConflict,
  invalidArgument,
  say,
} from "../../runtime/shell_messages.ts";
import { parseShellNumber } from "../../syntax/words.ts";

const RESET_KINDS = { "-c": "restart", "-w": "restart", "-s": "shut down" };
/** A timer cannot wait longer than this; it is almost 25 days. */
const MAX_STALL_MILLISECONDS = 2 ** 31 - 1;

export const reset = defineCommand({
  name: "reset",
  group: "system",
  usage: "reset [-c | -w | -s] [REASON] [-fwui]",
  summary: "Restarts or shuts down a real machine. Here it ends every running script.",
  help: "fwsh never restarts the host. With fwsh run --boots N the script then starts again.",
  flags: {
    "-c": { summary: "A cold restart, which is the default.", value: "REASON" },
    "-w": { summary: "A warm restart.", value: "REASON" },
    "-s": { summary: "Shuts down.", value: "REASON" },
    "-fwui": { summary: "Opens the firmware's setup after the restart." },
  },
  transpile: "keep",
  run(shell, args) {
    const kinds = Object.entries(RESET_KINDS).filter(([flag]) => args.has(flag));
    if (args.words.length > 0 || kinds.length > 1) return complain(shell, "reset: Too many arguments.");
    const kind = kinds[0]?.[1] ?? "restart";
    if (kind === "restart" && shell.askForRestart()) return;
    shell.note(`A real machine would ${kind} here. This one was left alone.`);
    shell.endScript("all");
  },
});

export const stall = defineCommand({
  name: "stall",
  group: "system",
  usage: "stall MICROSECONDS",
  summary: "Waits in silence.",
  flags: {},
  keepsStatus: true,
  transpile: "keep",
  async run(shell, args) {
    if (complainOfCount(shell, "stall", args, { least: 1, most: 1, ending: "" })) {
      return Status.InvalidParameter;
    }
    const microseconds = parseShellNumber(args.words[0]);
    if (microseconds === undefined) return invalidArgument(shell, "stall", args.words[0]);
    if (!shell.waits) {
      shell.volumes.clock.offset += Math.min(Number(microseconds) / 1000, MAX_STALL_MILLISECONDS);
      return;
    }
    // A timer takes a millisecond at the least, which would swamp a loop of shorter stalls.
    if (microseconds >= 1000n) await sleep(Number(microseconds / 1000n), shell.signal);
  },
});

function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(wake, signal.aborted ? 0 : Math.min(milliseconds, MAX_STALL_MILLISECONDS));
    signal.addEventListener("abort", wake);
    function wake(): void {
      clearTimeout(timer);
      signal.removeEventListener("abort", wake);
      resolve();
    }
  });
}

export const ver = defineCommand({
  name: "ver",
  group: "system",
  usage: "ver [-s | -terse]",
  summary: "Shows the version of the UEFI Shell that fwsh acts as.",
  help: "For fwsh's own version, run fwsh --version.",
  flags: {
    "-s": { summary: "Shows only the number." },
    "-terse": { summary: "Shows only the first line." },
    "-t": { summary: "The same as -terse." },
    "-_pa": { summary: "Adds the processor's word size." },
  },
  transpile: "keep",
  run(shell, args) {
    if (complainOfCount(shell, "ver", args, { most: 0, ending: "" })) return Status.InvalidParameter;
    const isTerse = args.has("-terse") || args.has("-t");
    if (isTerse && args.has("-s")) return flagsConflict(shell, "ver", "-t or -terse", "-s");
    say(shell, args.has("-s") ? "2.2" : "UEFI Interactive Shell v2.2");
    if (!isTerse && !args.has("-s")) say(shell, "EDK II\nUEFI v2.70 (EDK II, 0x00010000)");
    if (args.has("-_pa")) say(shell, "64");
  },
});
