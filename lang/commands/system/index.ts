import type { Command } from "../../runtime/command.ts";
import { cls, mode, pause } from "./console.ts";
import { date, time } from "./date_time.ts";
import { reset, stall, ver } from "./machine.ts";
import { timezone } from "./timezone.ts";

export const commands: Command[] = [cls, date, mode, pause, reset, stall, time, timezone, ver];
