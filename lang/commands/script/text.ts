// The script commands that hold and show text.
import { Status } from "../../../backends/common/errors.ts";
import { type Command, defineScriptCommand } from "../../runtime/command.ts";
import type { Shell } from "../../runtime/shell.ts";
import { complain, say } from "../../runtime/shell_messages.ts";

const echo = defineScriptCommand({
  name: "echo",
  group: "script",
  usage: "echo [WORD...]\necho -on | -off",
  summary: "Prints its words, or turns the echo of script lines on or off.",
  help: 'Without words it says whether the echo is on. echo " " prints a blank line.',
  flags: { "-on": { summary: "Shows each script line before it runs." }, "-off": { summary: "Hides them." } },
  takesSignedNumbers: true,
  keepsStatus: true,
  transpile: "keep",
  run(shell, args) {
    if (args.has("-on") || args.has("-off")) shell.setEcho(args.has("-on"));
    else if (args.words.length === 0) say(shell, `Echo is ${shell.echoes ? "on" : "off"}.`);
    else say(shell, args.words.join(" ") || "<null string>");
  },
});

const set = defineScriptCommand({
  name: "set",
  group: "script",
  usage: "set [-v] [NAME [VALUE]]\nset -d NAME",
  summary: "Shows, sets or deletes the variables that %NAME% expands to.",
  help:
    "Without -v the real shell stores the value in NVRAM. A simulator keeps it too; a real backend does not.",
  flags: { "-v": { summary: "Forgets it at the end." }, "-d": { summary: "Deletes it.", value: "NAME" } },
  keepsStatus: true,
  complete: (shell) => [...shell.environment.names()],
  transpile: "keep",
  run(shell, args) {
    const { environment } = shell;
    const name = args.words[0], value = args.words[1];
    const deletes = args.has("-d");
    if (args.words.length > (deletes ? 0 : 2)) {
      return complain(shell, "set: Too many arguments.");
    }
    if (value !== undefined) {
      return environment.set(name, value, args.has("-v"))
        ? undefined
        : complain(shell, `set: Unable to set ${name}`);
    }
    if (deletes) return deleteVariable(shell, args.value("-d"));
    const shown = name === undefined
      ? [...environment.names()].filter((one) => one !== "fwsh_rehearsal")
      : [name];
    for (const one of shown) {
      const text = environment.get(one);
      if (text === undefined) say(shell, `set: Environment Variable '${one}' not defined.`);
      else say(shell, `${one.padStart(8)} = ${text}`);
    }
  },
  prepare({ environment }, args) {
    const { words } = args, isVolatile = args.has("-v");
    if (words.length === 2 && !args.has("-d") && !args.has("-b")) {
      return () => environment.set(words[0], words[1], isVolatile);
    }
  },
});

function deleteVariable(shell: Shell, name: string | undefined): number {
  if (name === undefined) return complain(shell, "set: Missing argument for flag - '-d'");
  if (shell.environment.set(name, "", true)) return Status.Success;
  return complain(shell, `set: Environment Variable '${name}' could not be deleted.`, Status.DeviceError);
}

const alias = defineScriptCommand({
  name: "alias",
  group: "script",
  usage: "alias [-v] [NAME [COMMAND]]\nalias -d NAME",
  summary: "Shows, defines or deletes other names for commands.",
  help: "COMMAND may hold arguments, in quotes. In the list, * marks an alias made with -v.",
  flags: { "-v": { summary: "Forgets it at the end." }, "-d": { summary: "Deletes it.", value: "NAME" } },
  complete: (shell) => shell.aliases.names(),
  transpile: "keep",
  run(shell, args) {
    const [name, value] = args.words;
    const [deletes, isVolatile] = [args.has("-d"), args.has("-v")];
    if (deletes ? isVolatile || name !== undefined : args.words.length > 2) {
      return complain(shell, "alias: Too many arguments");
    }
    const doomed = args.value("-d");
    if (deletes ? doomed === undefined : isVolatile && value === undefined) {
      return complain(shell, "alias: Too few arguments");
    }
    if (doomed !== undefined) return reportAlias(shell, doomed, shell.aliases.remove(doomed));
    if (value !== undefined) {
      return reportAlias(shell, name, shell.aliases.set(name, value.replace(/^"(.*)"$/s, "$1"), isVolatile));
    }
    for (const shown of name === undefined ? shell.aliases.names() : [name]) {
      const entry = shell.aliases.get(shown);
      if (!entry) return complain(shell, `alias: Invalid argument - '${shown}'`);
      say(shell, `${entry.isVolatile ? "*" : " "} ${shown.padStart(10)}:${entry.value}`);
    }
  },
});

function reportAlias(shell: Shell, name: string, status: number): number {
  if (status === Status.Success) return status;
  if (status === Status.AccessDenied) return complain(shell, "alias: Access denied.", status);
  if (status === Status.NotFound) return complain(shell, `alias: '${name}' does not exist.`, status);
  return complain(shell, "alias: Status: Invalid Parameter", Status.DeviceError);
}

export const textCommands: Command[] = [echo, set, alias];
