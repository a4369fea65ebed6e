import { type Command, defineCommand } from "../../runtime/command.ts";
import { DESCRIPTION, type FlagName, FLAGS, spellingOf } from "./definition.ts";

const acpiview = defineCommand({
  ...DESCRIPTION,
  group: "system",
  flags: Object.fromEntries(
    Object.entries(FLAGS).map(([name, flag]) => [spellingOf(name as FlagName), flag]),
  ),
  complete: "files",
  transpile: "keep",
  run: async (shell, args) => (await import("./in_shell.ts")).runInShell(shell, args),
});

export const commands: Command[] = [acpiview];
