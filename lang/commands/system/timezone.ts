import { Status } from "../../../backends/common/errors.ts";
import { defineCommand } from "../../runtime/command.ts";
import { complainOfCount, invalidArgument, missingValue, say } from "../../runtime/shell_messages.ts";
import { formatZone, zoneOf } from "./clock.ts";

/** The zones that the real shell takes, by minutes east of UTC, in the words that it prints. */
const ZONES = new Map<number | undefined, string>([
  [-720, "International Date Line West"],
  [-660, "Midway Island, Samoa"],
  [-600, "Hawaii"],
  [-540, "Alaska"],
  [-480, "Pacific Time(US & Canada), Tijuana, Portland"],
  [-420, "Arizona, Chihuahua, La Paz, Mazatlan, Mountain Time (US & Canada)"],
  [-360, "Central America, Central Time(US & Canada)"],
  [-300, "Bogota, Lima, Quito, Eastern Time(US & Canada)"],
  [-270, "Caracas"],
  [-240, "Atlantic Time(Canada), Caracas, Santiago, Georgetown"],
  [-210, "Newfoundland"],
  [-180, "Brasilia, Buenos Aires, Greenland"],
  [-120, "Mid-Atlantic"],
  [-60, "Azores, Cape Verde Is."],
  [0, "Greenwich Mean Time, Casablanca, Monrovia, Dublin, London"],
  [60, "Amsterdam, Berlin, Bern, Rome, Paris, West Central Africa"],
  [120, "Athens, Bucharest, Cairo, Jerusalem"],
  [180, "Baghdad, Kuwait, Riyadh, Moscow, Nairobi, Istanbul"],
  [210, "Tehran"],
  [240, "Abu Dhabi, Muscat, Baku, Tbilisi, Yerevan"],
  [270, "Kabul"],
  [300, "Ekaterinburg, Islamabad, Karachi, Tashkent"],
  [330, "Chennai, Kolkata, Mumbai, New Delhi"],
  [345, "Kathmandu"],
  [360, "Almaty, Astana, Dhaka, Sri Jayawardenepura"],
  [390, "Rangoon"],
  [420, "Bangkok, Hanio, Jakarta, Krasnoyarsk, Novosibirsk"],
  [480, "Beijing, Chongqing, Hong Kong, Urumqi, Taipei, Perth"],
  [540, "Osaka, Sapporo, Tokyo, Seoul, Yakutsk"],
  [570, "Adelaide, Darwin"],
  [600, "Canberra, Melbourne, Sydney, Guam, Hobart, Vladivostok"],
  [660, "Magadan, Solomon Is., New Caledonia"],
  [720, "Auckland, Wellington, Fiji, Kamchatka, Marshall Is."],
  [780, "Nuku'alofa"],
  [840, "Line Islands"],
  [undefined, "Local Time"],
]);

export const timezone = defineCommand({
  name: "timezone",
  group: "system",
  usage: "timezone [-s [-]HH:MM | -l | -f]",
  summary: "Shows or sets the time zone.",
  help: "It changes only this session's clock, and does not move the time.",
  flags: {
    "-s": { summary: "Sets the zone to one that -l lists, or to _local.", value: "HH:MM", signed: true },
    "-l": { summary: "Lists the zones." },
    "-f": { summary: "Shows the zone with its places." },
  },
  takesSignedNumbers: true,
  transpile: "keep",
  run(shell, args) {
    if (complainOfCount(shell, "timezone", args, { most: 0 })) return Status.InvalidParameter;
    const zone = zoneOf(shell);
    if (args.has("-s")) {
      const word = args.value("-s");
      if (args.has("-l") || args.has("-f")) return invalidArgument(shell, "timezone", "-l or -f");
      if (word === undefined) return missingValue(shell, "timezone", "-s");
      const minutesEast = parseZone(word);
      if (!ZONES.has(minutesEast)) return invalidArgument(shell, "timezone", word);
      zone.minutesEast = minutesEast;
    } else if (args.has("-l")) ZONES.keys().forEach((minutesEast) => say(shell, describe(minutesEast)));
    else if (!args.has("-f")) say(shell, formatZone(zone.minutesEast));
    else if (ZONES.has(zone.minutesEast)) say(shell, describe(zone.minutesEast));
    else shell.print(`${formatZone(zone.minutesEast)}\nNo additional information known.`);
  },
});

/** Undefined for local time, and NaN for what is no time zone. */
function parseZone(word: string): number | undefined {
  if (word.toLowerCase() === "_local") return undefined;
  const [, sign, hours, minutes] = /^(-?)(\d+):(\d*)$/.exec(word) ?? [];
  return (sign ? -1 : 1) * (60 * Number(hours) + Number(minutes));
}

function describe(minutesEast: number | undefined): string {
  return `${(minutesEast === 0 ? "UTC" : formatZone(minutesEast)).padEnd(9)}, ${ZONES.get(minutesEast)}`;
}
