// Types each argument into one session on the demo machine, and prints it all as the prompt would.
import { startSession } from "../../lang/session/start.ts";
import { Reporter } from "../../repl/report.ts";

const reporter = new Reporter();
const session = await startSession({ onEvent: (event) => reporter.report(event) });
for (const line of Deno.args) {
  reporter.report({ kind: "output", text: `> ${line}\n` });
  await session.runTyped(line);
}
reporter.close(0);
