import { Status } from "../../../backends/common/errors.ts";
import { defineCommand } from "../../runtime/command.ts";
import type { Shell } from "../../runtime/shell.ts";
import {
  badValue,
  complainOfCount,
  invalidArgument,
  say,
  SFO_FLAG,
  sfoRow,
} from "../../runtime/shell_messages.ts";
import { parseShellNumber } from "../../syntax/words.ts";
import { dateFields, formatDate, formatTime, formatZone, now, setDate, setTime, zoneOf } from "./clock.ts";

const SESSION_ONLY = "Setting it changes only this session's clock.";
const DAYLIGHT_TEXT = ["Not Affected", "Affected", "Adjusted", "Affected and Adjusted"];
const MINUTES_PER_DAY = 1440;

export const date = defineCommand({
  name: "date",
  group: "system",
  usage: "date [MM/DD/[YY]YY] [-sfo]",
  summary: "Shows or sets the date.",
  help: `${SESSION_ONLY} The year is from 1998 to 2097.`,
  flags: { "-sfo": SFO_FLAG },
  transpile: "keep",
  run(shell, args) {
    if (complainOfCount(shell, "date", args, { most: 1 })) return Status.InvalidParameter;
    const [word] = args.words;
    if (word !== undefined) {
      return setDateFrom(shell, word) ? Status.Success : invalidArgument(shell, "date", word);
    }
    if (!args.has("-sfo")) return say(shell, formatDate(now(shell)));
    say(shell, sfoRow("ShellCommand", "date"));
    say(shell, sfoRow("Date", ...dateFields(now(shell))));
  },
});

export const time = defineCommand({
  name: "time",
  group: "system",
  usage: "time [HH:MM[:SS]] [-tz MINUTES] [-d [0|1|3]]",
  summary: "Shows or sets the time.",
  help: SESSION_ONLY,
  flags: {
    "-tz": { summary: "Sets the time zone, in minutes east of UTC, or to _local.", value: "MINUTES" },
    "-d": { summary: "Shows daylight saving, or sets it: 0 none, 1 observed, 3 in force.", value: "STATE" },
  },
  takesSignedNumbers: true,
  transpile: "keep",
  run(shell, args) {
    if (complainOfCount(shell, "time", args, { most: 1 })) return Status.InvalidParameter;
    const [word] = args.words, zoneWord = args.value("-tz"), daylightWord = args.value("-d");
    const zone = zoneOf(shell);
    const shown = `${formatTime(now(shell))} (${formatZone(zone.minutesEast)})`;
    if (args.has("-d") && daylightWord === undefined) {
      return say(shell, `${shown} DST: ${DAYLIGHT_TEXT[zone.daylight]}`);
    }
    if (word === undefined && !args.has("-tz") && !args.has("-d")) return say(shell, shown);

    const minutesEast = zoneWord === undefined ? zone.minutesEast : minutesIn(zoneWord);
    const daylight = daylightWord === undefined ? zone.daylight : Number(parseShellNumber(daylightWord));
    let status: number = Status.Success;
    if (Number.isNaN(minutesEast)) status = badValue(shell, "time", "-tz", zoneWord!.replace(/^[-+]/, ""));
    if (![0, 1, 3].includes(daylight)) status = badValue(shell, "time", "-d", daylightWord!);
    if (status) return status;
    if (word !== undefined && !setTimeFrom(shell, word)) return invalidArgument(shell, "time", word);
    Object.assign(zone, { minutesEast, daylight });
  },
});

/** The firmware's fields are narrow, and the shell cuts a number to fit. */
function field(digits: string, bits: number): number {
  return Number(BigInt.asUintN(bits, BigInt(digits)));
}

function setDateFrom(shell: Shell, word: string): boolean {
  const [, month, day, year] = /^(\d+)\/(\d+)\/(\d+)$/.exec(word) ?? [];
  if (!month) return false;
  const short = field(year, 16);
  const century = short >= 100 ? 0 : short >= 98 ? 1900 : 2000;
  return setDate(shell, century + short, field(month, 8), field(day, 8));
}

function setTimeFrom(shell: Shell, word: string): boolean {
  const [, hour, minute, second] = /^(\d+):(\d+)(?::(\d*))?$/.exec(word) ?? [];
  return !!hour && setTime(shell, field(hour, 8), field(minute, 8), field(second || "0", 8));
}

/** Undefined for local time, and NaN for what is no time zone. */
function minutesIn(word: string): number | undefined {
  if (word.toLowerCase() === "_local") return undefined;
  const minutes = Number(parseShellNumber(word.replace(/^\+/, "")));
  return Math.abs(minutes) <= MINUTES_PER_DAY ? minutes : NaN;
}
