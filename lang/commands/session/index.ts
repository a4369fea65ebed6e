import type { Command } from "../../runtime/command.ts";
import { catalog } from "./catalog.ts";
import { help } from "./help.ts";
import { quit, run } from "./run.ts";
import { save } from "./save.ts";
import { commit, undo } from "./staging.ts";

export const commands: Command[] = [catalog, undo, commit, save, run, help, quit];
