// Neither declares `flags`, since the real shell's rules would take `/path` and a loader's arguments for some.
import { FwshError, Status } from "../../../backends/common/errors.ts";
import { GLOBAL_GUID } from "../../../backends/common/guid.ts";
import { hex } from "../../../backends/common/bytes.ts";
import { BootMenu } from "../../../backends/variables/standard/boot_menu.ts";
import { type Command, defineCommand } from "../../runtime/command.ts";
import { BOOT_USAGE, readBootRequest } from "./request.ts";

const boot = defineCommand({
  name: "boot",
  group: "settings",
  usage: Object.values(BOOT_USAGE).join("\n"),
  summary: "Lists the boot entries, or changes them and their order.",
  help: [
    "ENTRY is a label, or a number in hex as the list shows it. Running a line twice changes nothing the " +
    "second time, and none needs --force.",
    "order puts the entries first and keeps the rest; -only drops the rest from the order. next chooses the " +
    "entry for the next boot alone. setup makes the next boot enter the firmware's menu.",
    "add puts a new entry first, or with -last last. PATH is a file such as \\EFI\\debian\\shimx64.efi, or a " +
    "whole device path. The file's partition is that of -disk (a disk, a partition or a raw image) and -part, " +
    "or of the entry after -like, or else the one that the other entries use. -replace changes an entry that " +
    "has the label already. Put -args before arguments that start with a dash.",
  ].join("\n\n"),
  complete(shell, [action, ...rest]) {
    if (action === undefined) return Object.keys(BOOT_USAGE).filter((word) => word !== "list");
    if (action === "add" && rest.at(-1) !== "-like") return rest.at(-1) === "-disk" ? "files" : [];
    if (action === "timeout" || action === "setup") return [];
    const menu = new BootMenu(shell.stage);
    return menu.entries.map(({ number }) => menu.wordFor(number));
  },
  transpile({ all }) {
    const request = readBootRequest(all);
    if (request.action === "list") return [];
    if (request.action === "timeout") {
      return [`setvar Timeout -guid ${GLOBAL_GUID} -nv -bs -rt =${hex(request.seconds, 4)}`];
    }
    throw new FwshError(
      `The UEFI Shell cannot do boot ${request.action}, which rests on what the machine holds`,
      {
        status: Status.Unsupported,
        hint: "Keep it as fwsh source (save FILE.fwsh), and run that on the machine with --write.",
      },
    );
  },
  run: async (shell, { all, raw }) =>
    (await import("./boot.ts")).boot(shell, readBootRequest(all), ["boot", ...raw].join(" ")),
});

const secureboot = defineCommand({
  name: "secureboot",
  group: "settings",
  usage: "secureboot\nsecureboot check",
  summary: "Shows Secure Boot's state and keys, or checks the keys.",
  help: "It lists PK, KEK, db, dbx and shim's MOK lists, and never changes them.\n\n" +
    "check fails with status 1 if the machine has one of Microsoft's certificates of 2011 without its successor " +
    "of 2023, or a known test key as PK.",
  complete: ["check"],
  transpile({ all }) {
    if (!isCheck(all)) return [];
    throw new FwshError("The UEFI Shell cannot check certificates", {
      status: Status.Unsupported,
      hint: "Run secureboot check in fwsh, on the machine or on a capture of it.",
    });
  },
  async run(shell, { all }) {
    const checks = isCheck(all), { checkKeys, showKeys } = await import("./secure_boot.ts");
    return checks ? checkKeys(shell) : showKeys(shell);
  },
});

function isCheck(words: readonly string[]): boolean {
  if (words.length === 0 || words.length === 1 && words[0].toLowerCase() === "check") {
    return words.length === 1;
  }
  throw new FwshError(`secureboot cannot ${words.join(" ")}`, {
    hint: "Write secureboot, or secureboot check. fwsh never changes the keys.",
  });
}

export const commands: Command[] = [boot, secureboot];
