import type { Arguments } from "../../runtime/command_facts.ts";
import { SFO_FLAG } from "../../runtime/shell_messages.ts";
import type { HardwareCommand } from "./define.ts";

const LANGUAGE = { "-l LANGUAGE": "Shows names in this language." };
const SFO = { "-sfo": SFO_FLAG.summary };
const NO_CONNECT = { "-nc": "Does not connect the drivers." };
const upTo = (most: number, least = 0) => ({ least, most, ending: "" });
const handlesOrAll = (args: Arguments) => args.has("-r") ? upTo(0) : upTo(3, 1);

/** The commands for drivers, devices and handles. */
export const DRIVER_COMMANDS: HardwareCommand[] = [{
  usage: "connect [DEVICE] [DRIVER] | -c | -r",
  summary: "Binds drivers to devices.",
  flags: { "-c": "Connects the console's devices.", "-r": "Connects every device, recursively." },
  count: (args) => upTo(args.has("-r") || args.has("-c") ? 0 : 2),
}, {
  usage: "disconnect DEVICE [DRIVER [CHILD]] | -r [-nc]",
  summary: "Unbinds drivers from a device.",
  flags: { "-r": "Disconnects every device.", "-nc": "Does not connect the console again." },
  count: handlesOrAll,
}, {
  usage: "reconnect DEVICE [DRIVER [CHILD]] | -r",
  summary: "Unbinds drivers from a device and binds them again.",
  flags: { "-r": "Reconnects every device." },
  count: handlesOrAll,
}, {
  usage: "devices [-l LANGUAGE] [-sfo]",
  summary: "Lists the devices that drivers manage.",
  flags: { ...LANGUAGE, ...SFO },
  count: upTo(0),
}, {
  usage: "devtree [-d] [-l LANGUAGE] [DEVICE]",
  summary: "Shows the tree of devices.",
  flags: { "-d": "Shows device paths in place of names.", ...LANGUAGE },
  count: upTo(1),
}, {
  usage: "dh [-l LANGUAGE] [HANDLE | -p PROTOCOL] [-d] [-v] [-sfo]",
  summary: "Shows handles and their protocols.",
  flags: {
    "-p PROTOCOL": "Shows only the handles that have this protocol.",
    "-d": "Adds what the driver model knows.",
    "-v": "Shows each protocol's details.",
    "-verbose": "The same as -v.",
    ...LANGUAGE,
    ...SFO,
  },
  count: upTo(1),
}, {
  usage: "drivers [-l LANGUAGE] [-sfo]",
  summary: "Lists the drivers.",
  flags: { ...LANGUAGE, ...SFO },
  count: upTo(0),
}, {
  usage: "drvcfg [-l LANGUAGE] [-c] [-f TYPE | -v | -s] [DRIVER [DEVICE [CHILD]]] [-i FILE] [-o FILE]",
  summary: "Configures drivers.",
  flags: {
    "-c": "Takes child devices too.",
    "-f TYPE": "Restores defaults of this type.",
    "-v": "Validates the options.",
    "-s": "Sets the options.",
    "-i FILE": "Reads the configuration from a file.",
    "-o FILE": "Writes the configuration to a file.",
    ...LANGUAGE,
  },
  count: upTo(3),
}, {
  usage: "drvdiag [-c] [-l LANGUAGE] [-s | -e | -m] [DRIVER [DEVICE [CHILD]]]",
  summary: "Runs drivers' diagnostics.",
  flags: {
    "-c": "Takes child devices too.",
    "-s": "Runs the standard tests.",
    "-e": "Runs the extended tests.",
    "-m": "Runs the manufacturing tests.",
    ...LANGUAGE,
  },
  count: upTo(3),
}, {
  usage: "openinfo HANDLE",
  summary: "Shows who has opened a handle's protocols.",
  count: upTo(1, 1),
}, {
  usage: "load [-nc] FILE...",
  summary: "Loads drivers.",
  flags: NO_CONNECT,
  count: { least: 1 },
  complete: "files",
}, {
  usage: "loadpcirom [-nc] FILE...",
  summary: "Loads the drivers in PCI option ROMs.",
  flags: NO_CONNECT,
  count: { least: 1 },
  complete: "files",
}, {
  usage: "unload [-n] [-v] HANDLE",
  summary: "Unloads a driver.",
  flags: { "-n": "Does not ask.", "-v": "Shows the image first.", "-verbose": "The same as -v." },
  count: upTo(1, 1),
}];
