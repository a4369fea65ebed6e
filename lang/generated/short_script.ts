// A short script is `--begin`, any number of `--stage` and `--end`, inside lines that only find fwsh.efi.
// fwsh.efi can run one with no shell. efi/short_script.c is the other half of this.
import { hex } from "../../backends/common/bytes.ts";
import { crc32 } from "../../backends/common/crc32.ts";
import { encodeUtf16 } from "../../backends/common/text.ts";
import { codeOf, MAX_SHELL_LINE } from "../syntax/script.ts";

const FRAME = /^# frame: (\S+)/i;
const CALL = /^fwsh\.efi +--(begin|stage|end)(?: |$)/i;
/** The shell would change these before the program sees them. */
const EXPANDED = /(?<!\^)[%<>|]|%\d|\^\^/;

interface Split {
  /** The CRC of the lines of code around the calls, with an empty line in their place. */
  readonly crc: number;
  readonly calls: readonly string[];
  /** The first line among the calls that only a shell can run. */
  readonly intruder?: number;
}

function split(lines: readonly string[]): Split {
  const outer: string[] = [], calls: string[] = [];
  let part: "before" | "inside" | "after" = "before";
  for (const [index, line] of lines.entries()) {
    const code = codeOf(line, { keepsBugs: true }).trim();
    const action = EXPANDED.test(code) || line.length > MAX_SHELL_LINE
      ? undefined
      : CALL.exec(code)?.[1].toLowerCase();
    if (code === "") continue;
    if (part === "inside" && action !== "stage" && action !== "end") {
      return { crc: NaN, calls, intruder: index };
    }
    if (part === "inside" || part === "before" && action === "begin") {
      if (part === "before") outer.push("");
      calls.push(code.replace(/^\S+ +/, ""));
      part = action === "end" ? "after" : "inside";
    } else outer.push(code);
  }
  return {
    crc: part === "after" ? crc32(encodeUtf16(outer.map((line) => `${line}\n`).join(""))) : NaN,
    calls,
  };
}

/** The remark by which fwsh.efi knows that the lines around the calls are as they were generated. */
export function frameRemark(lines: readonly string[]): string[] {
  const { crc } = split(lines);
  return Number.isNaN(crc)
    ? []
    : [`# Frame: ${hex(crc, 8)} (while only --stage lines are edited, fwsh.efi runs this without a shell)`];
}

/** The arguments of each call if a script is a short one, and else the line, from 0, that keeps it from being one. */
export function readShortScript(lines: readonly string[]): { calls?: readonly string[]; intruder?: number } {
  const { crc, calls, intruder } = split(lines);
  const stated = lines.map((line) => FRAME.exec(line.trim())?.[1]).findLast(Boolean);
  return Number(stated) === crc ? { calls } : { intruder: stated ? intruder : undefined };
}
