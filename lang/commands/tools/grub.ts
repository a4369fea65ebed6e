import { FwshError } from "../../../backends/common/errors.ts";
import { type Command, defineToolCommand, type ToolShell } from "../../runtime/command.ts";
import { GRUB_COMMANDS, type GrubCommand } from "../../tools/grub.ts";
import { asOperation } from "../../tools/requests.ts";
import { noVariable } from "../../tools/variables.ts";
import { callOf } from "./perform.ts";

function runGrub(shell: ToolShell, tool: GrubCommand, words: readonly string[]): void {
  const { stage } = shell, { command: name, form } = tool;
  const call = callOf(shell, tool, words);
  if (call.refusal) throw call.refusal;
  const [{ address, value }] = call.job.requests;
  const variables = stage.named(address.name).filter((id) =>
    stage.read(id)!.data.length >= (form.dummySize ?? 0)
  );
  if (variables.length > 1) {
    throw new FwshError(
      `${variables.length} variables are named ${address.name}, and ${name} would pick by luck`,
      {
        hint: `Write the operation itself:\n${
          variables.map(({ guid }) => `  ${address.name}-${guid}:OFFSET`).join("\n")
        }`,
      },
    );
  }
  if (variables.length === 0) throw noVariable(tool, stage, shell.catalog, address);
  if (name === "setup_var2" && stage.named("Setup").length > 0) {
    shell.noteOnce(
      "GRUB's setup_var2 takes the same offset of Setup too; fwsh takes only Custom.",
      "warning",
    );
  }
  const guid = stage.named(address.name).length > 1 ? variables[0].guid : undefined;
  shell.runOperations(asOperation({ address: { ...address, guid }, value }), "written");
}

export const grubCommands: Command[] = GRUB_COMMANDS.map((tool) =>
  defineToolCommand({
    name: tool.command,
    group: "tools",
    usage: tool.usage,
    summary: `Acts as GRUB's command: reads or writes ${tool.form.summary}.`,
    help:
      "Every number is hex, with or without 0x. Where GRUB would cut a value short or pick a variable by luck, fwsh refuses.",
    transpile: ({ raw }) => tool.read(raw).requests.map(asOperation),
    run: (shell, { raw }) => runGrub(shell, tool, raw),
  })
);
