import { Status } from "../../../backends/common/errors.ts";
import { didYouMean } from "../../../backends/common/suggest.ts";
import { matchesPattern } from "../../../backends/volume/paths.ts";
import { defineCommand } from "../../runtime/command.ts";
import { describeCommand, listCommands, OPERATIONS_HELP } from "../help_text.ts";

export const help = defineCommand({
  name: "help",
  group: "script",
  usage: "help [COMMAND | PATTERN | operations | all]",
  summary: "Explains a command, or lists them.",
  help: "COMMAND -? does the same.",
  complete: "commands",
  transpile: "keep",
  async run(shell, { all: words }) {
    const all = await shell.commands.all();
    const [topic] = words.filter((word) => !word.startsWith("-"));
    const show = (text: string) => words.includes("-b") && shell.ui ? shell.ui.page(text) : shell.print(text);
    if (topic === undefined) return await show(`${OPERATIONS_HELP}\n${listCommands(all, "brief")}`);
    if (topic.toLowerCase() === "operations") return await show(OPERATIONS_HELP);
    const name = shell.aliases.get(topic)?.value.split(" ")[0] ?? topic.replace(/^all$/i, "*");
    const matches = all.filter((command) =>
      matchesPattern(command.name, name) ||
      command.name === `${name.toLowerCase()}.efi` && name !== "setup_var"
    );
    if (matches.length > 0) {
      return await show(matches.length === 1 ? describeCommand(matches[0]) : listCommands(matches, "full"));
    }
    shell.print(`No help could be found for command '${topic}'.\n`);
    const near = shell.keepsBugs ? undefined : didYouMean(topic, all.map(({ name }) => name));
    if (near) shell.note(near);
    return Status.NotFound;
  },
});
