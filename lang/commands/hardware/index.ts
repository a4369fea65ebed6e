import type { Command } from "../../runtime/command.ts";
import { defineHardware } from "./define.ts";
import { DRIVER_COMMANDS } from "./drivers.ts";
import { NETWORK_COMMANDS } from "./network.ts";
import { PLATFORM_COMMANDS } from "./platform.ts";

export const commands: Command[] = [...DRIVER_COMMANDS, ...NETWORK_COMMANDS, ...PLATFORM_COMMANDS].map(
  defineHardware,
);
