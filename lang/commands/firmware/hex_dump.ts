import { toHexPairs } from "../../../backends/common/bytes.ts";
import type { Shell } from "../../runtime/shell.ts";
import { dotted, hexDigits, say } from "../../runtime/shell_messages.ts";

/** The shell's dump of sixteen bytes a line. */
export function printHexDump(shell: Shell, data: Uint8Array): void {
  for (let offset = 0; offset < data.length; offset += 16) {
    const row = data.subarray(offset, offset + 16);
    const pairs = `${toHexPairs(row, " ")} `.replace(/^(.{23}) /, "$1-");
    say(shell, `  ${hexDigits(offset, 8)}: ${pairs.padEnd(48)} *${dotted(row)}*`);
  }
}
