import { FwshError, Status } from "../../backends/common/errors.ts";
import { cleanPath, drivePart } from "../../backends/volume/paths.ts";
import { type Script, SCRIPT_FILE } from "../syntax/script.ts";
import { scanWords, unescape, unquote } from "../syntax/words.ts";
import { doubtText } from "../tools/call.ts";
import { type Launch, launchOf } from "../tools/identify.ts";
import { abort, type Action, runCommand } from "./call_command.ts";
import type { Runtime } from "./runtime.ts";
import { fromRoot } from "./script_search.ts";

/** What a word runs that is no built-in command: a script, a tweak tool, or a program that needs hardware. */
export function findProgram(runtime: Runtime, name: string): Action | undefined {
  const visitor = runtime.sandbox.visitorAt(name);
  if (visitor) return (line) => call(runtime, visitor, runtime.volumes.resolve(name)!, line);
  const path = runtime.scripts.find(name, false);
  if (path && SCRIPT_FILE.test(path)) return (line) => callScript(runtime, path, line);
  const content = path && runtime.scripts.files.readFile(fromRoot(runtime.volumes.cwd, path)) || undefined;
  const isAssumed = runtime.sandbox.isAssumed(name);
  const isTool = !isAssumed && runtime.volumes.resolve(name) && launchOf(name, [], content);
  if (isTool) return (line) => runTool(runtime, launchOf(name, wordsAfterName(line), content)!);
  const isBinary = content?.[0] === 0x4D && content[1] === 0x5A;
  if (isAssumed || isBinary || path && /\.efi$/i.test(path)) {
    return (line) => {
      runtime.environment.lastError = runtime.notRun(name, wordsAfterName(line).map(unquote));
      return true;
    };
  }
  return path ? () => refuseToLoad(runtime, path) : undefined;
}

async function runTool(runtime: Runtime, { command, words, doubt }: Launch): Promise<boolean> {
  if (doubt) runtime.noteOnce(doubtText(doubt), "warning");
  return runCommand(runtime, (await runtime.commands.find(command))!, words);
}

function wordsAfterName(line: string): string[] {
  return scanWords(line).words.slice(1).map(({ raw }) => raw);
}

async function callScript(runtime: Runtime, found: string, line: string): Promise<boolean> {
  const path = fullyQualified(runtime, found);
  const script = scanWords(line).unclosed === undefined ? runtime.scripts.files.load(path) : undefined;
  if (!script) {
    const hint = "Close every quote, and write a drive's path from its root.";
    return abort(runtime, Status.InvalidParameter, new FwshError(`Cannot call ${path}`, { hint }));
  }
  return await call(
    runtime,
    { ...script, name: drivePart(script.name!) ? script.name : `FS0:\\${script.name}` },
    path,
    line,
  );
}

async function call(runtime: Runtime, script: Script, path: string, line: string): Promise<boolean> {
  await runtime.callScript(script, [path, ...wordsAfterName(line).map(unescape)]);
  return true;
}

/** As `%0` shows it. Unlike everywhere else, `fs0:name` here counts from that drive's current folder. */
function fullyQualified({ volumes }: Runtime, path: string): string {
  const [, drive, rest] = /^([^:]*:)?(.*)$/s.exec(path)!;
  const mapping = drive === undefined ? undefined : volumes.mappings.get(drive.toUpperCase());
  const folder = mapping ? mapping.name + mapping.folder : volumes.cwd;
  return cleanPath(/^[\\/]/.test(rest) ? folder.replace(/:.*/s, ":") + rest : `${folder}\\${rest}`);
}

function refuseToLoad(runtime: Runtime, path: string): boolean {
  runtime.environment.lastError = BigInt(Status.Unsupported);
  const hint = `Name a script *.nsh or *.fwsh, or write: run ${path}`;
  return abort(
    runtime,
    Status.Unsupported,
    new FwshError(`${path} is no program`, { status: Status.Unsupported, hint }),
  );
}
