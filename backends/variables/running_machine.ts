import { crc32 } from "../common/crc32.ts";
import { readDmi } from "../host/dmi.ts";
import type { MachineIdentity } from "./store.ts";

export function runningIdentity(): MachineIdentity {
  return { board: readDmi("board_name"), biosVersion: readDmi("bios_version") };
}

/** A hash of the machine's UUID, which is kept out of the journal itself. */
export function runningMachineId(): string | undefined {
  const uuid = readDmi("product_uuid");
  return uuid && crc32(new TextEncoder().encode(uuid)).toString(16);
}
