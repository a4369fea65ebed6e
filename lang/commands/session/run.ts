import { FwshError, Status } from "../../../backends/common/errors.ts";
import { defineSessionCommand } from "../../runtime/command.ts";
import { unescape } from "../../syntax/words.ts";

export const run = defineSessionCommand({
  name: "run",
  group: "session",
  usage: "run SCRIPT [ARG...]",
  summary: "Runs a script of any name, with its arguments in %1 and on.",
  help:
    "Its writes are staged like typed ones, and one undo takes them all back. At the prompt or as a batch's last line, " +
    "an exit with a non-zero code discards them. A *.nsh file is rehearsed: " +
    "without --fs0 it changes no file.",
  complete: "files",
  takesHostPaths: true,
  transpile: "refuse",
  async run(shell, { all: [path], raw }) {
    if (path === undefined) throw new FwshError("run needs a script", { hint: "Usage: run SCRIPT [ARG...]" });
    if (shell.inScript && shell.isStatusTested && !shell.scripts.find(path, true)) {
      shell.note(`There is no script ${path}.`);
      return Status.NotFound;
    }
    const { script, zero } = shell.scripts.forRun(path);
    const args = [zero, ...raw.slice(1).map(unescape)];
    // As the last line, run stands for `fwsh run`. In a script file it is a call, whose code the caller may test.
    if (await shell.callScript(script, args) && shell.environment.lastError && shell.isLastLine) {
      shell.fail(`${path} ended by exit with a non-zero code`);
    }
    return shell.environment.lastError;
  },
});

export const quit = defineSessionCommand({
  name: "quit",
  group: "session",
  usage: "quit",
  summary: "Ends fwsh, as exit does.",
  transpile: () => ["exit /b 0"],
  run(shell) {
    shell.exit("all", 0n);
  },
});
