import type { Command } from "../../runtime/command.ts";
import { bcfg } from "./bcfg.ts";
import { dmpstore } from "./dmpstore.ts";
import { setvar } from "./setvar.ts";

export const commands: Command[] = [bcfg, dmpstore, setvar];
