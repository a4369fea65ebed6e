import { IS_WINDOWS, isFile } from "../backends/host/files.ts";
import { errorEvent } from "../lang/runtime/events.ts";
import { parseCommandLine } from "./command_line.ts";
import { explain } from "./explain.ts";
import { ProcessInvocation } from "./invocation.ts";
import { Reporter } from "./report.ts";

async function main(reporter: Reporter): Promise<number> {
  const line = await parseCommandLine(Deno.args);
  reporter.usesJson = line.options.has("json");
  if (line.options.has("help") || line.options.has("version")) {
    const { helpOrVersion } = await import("./usage.ts");
    reporter.usesJson = false;
    reporter.report({ kind: "output", text: await helpOrVersion(line) });
    return 0;
  }
  return await line.subcommand.run(new ProcessInvocation(line, reporter));
}

/** For a file that is dropped on the launcher, Windows opens a window that would close over the error. */
async function keepWindowOpen(reporter: Reporter): Promise<void> {
  if (!IS_WINDOWS || Deno.args.length === 0 || !Deno.args.every(isFile) || !Deno.stdin.isTerminal()) return;
  if (!(await import("../backends/host/windows_console.ts")).ownsConsole()) return;
  reporter.report({ kind: "note", severity: "note", message: "Press Enter to close this window." });
  await Deno.stdin.read(new Uint8Array(1));
}

const reporter = new Reporter();
reporter.usesJson = Deno.args.includes("--json");
let code: number;
try {
  code = await main(reporter);
} catch (error) {
  const failure = explain(error);
  reporter.report(errorEvent(failure));
  code = failure.status & 0xFF || 1;
  await keepWindowOpen(reporter);
}
// A read of the keyboard may still be pending, so the process would not end by itself.
Deno.exit(reporter.close(code));
