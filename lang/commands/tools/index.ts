import type { Command } from "../../runtime/command.ts";
import { fwshEfi } from "./fwsh_efi.ts";
import { grubCommands } from "./grub.ts";
import { setupVarCommands } from "./setup_var.ts";
import { uvt } from "./uvt.ts";

export const commands: Command[] = [...setupVarCommands, uvt, fwshEfi, ...grubCommands];
