import { Status } from "../../../backends/common/errors.ts";
import type { Command } from "../../runtime/command.ts";
import type { Arguments, Flag } from "../../runtime/command_facts.ts";
import { complainOfCount, type WordCount } from "../../runtime/shell_messages.ts";

/** A command that only a real machine can run. */
export interface HardwareCommand extends Pick<Command, "usage" | "summary" | "complete" | "legacy"> {
  /** A summary for each flag. A key such as `-l LANGUAGE` names its value, and `-s WORDS...` takes many. */
  flags?: Readonly<Record<string, string>>;
  /** The flags that only EFI 1.10 has, written the same way. */
  legacyFlags?: Readonly<Record<string, string>>;
  count?: WordCount | ((args: Arguments) => WordCount);
}

/** Its name is the first word of its usage. It checks its words as the real shell does, and is then passed over. */
export function defineHardware(
  { flags = {}, legacyFlags = {}, count = {}, ...rest }: HardwareCommand,
): Command {
  const name = rest.usage.split(/\s/)[0];
  return {
    ...rest,
    name,
    group: "hardware",
    help: rest.legacy
      ? "Only the EFI 1.10 shell has it. Shell 2.2 does not know it."
      : `It needs a real machine, so a rehearsal passes over it. --assume ${name}=STATUS gives it a status.`,
    flags: Object.fromEntries([...flagEntries(flags, false), ...flagEntries(legacyFlags, true)]),
    transpile: "keep",
    run(shell, args) {
      const isWrong = complainOfCount(shell, name, args, typeof count === "function" ? count(args) : count);
      return isWrong ? Status.InvalidParameter : shell.notRun(name, args.all);
    },
  };
}

function flagEntries(summaries: Readonly<Record<string, string>>, legacy: boolean): [string, Flag][] {
  return Object.entries(summaries).map(([key, summary]) => {
    const [flag, value] = key.split(" ");
    return [flag, { summary, value, legacy, maxValues: value?.endsWith("...") ? Infinity : 1 }];
  });
}
