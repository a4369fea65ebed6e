import type { Command } from "../../runtime/command.ts";
import { blockCommands } from "./blocks.ts";
import { textCommands } from "./text.ts";

export const commands: Command[] = [...textCommands, ...blockCommands];
