// How the frame around a script names variables and gives up.
import { formatVariable, isPlainName } from "../../../backends/common/address.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { get, literal, say, set, tame } from "../nsh.ts";
import type { UsedVariable } from "../program.ts";

/** For an `if /s`: this is a real shell, not fwsh. The virtual machine of `verify` is one. */
export const IS_ON_FIRMWARE = `"x${get("rehearsal")}" ne x1 or "x${get("verify")}" == x1`;

/** A variable as `dmpstore` and `setvar` take it. */
export function selectorOf({ name, guid, isDynamic }: UsedVariable): string {
  return `${isDynamic || isPlainName(name) ? name : literal(name)} ${guid ? `-guid ${guid}` : "-all"}`;
}

/** A variable for a message. */
export function titleOf({ name, guid, index, isDynamic }: UsedVariable): string {
  return isDynamic ? name : tame(formatVariable({ name, guid, index }));
}

/** Sets the status that the script will end with. */
export function setStatus(status: number | string): string {
  return set("status", typeof status === "number" ? hex(status, 1) : status);
}

/** Ends the script, with the status set last, before anything is written. */
export function giveUp(message: string): string[] {
  return [say(`${message} Nothing was changed.`), "goto fwsh_end"];
}
