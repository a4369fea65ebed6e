// `check`, `verify` and `stick` at the prompt: the subcommands themselves, on the open session's machine and catalog.
import { FwshError, Status } from "../backends/common/errors.ts";
import { baseNameOf, pathIn } from "../backends/host/files.ts";
import { isBuiltInSimulator } from "../backends/variables/memory_store.ts";
import { type Command, defineSessionCommand, type SessionShell } from "../lang/runtime/command.ts";
import { isSessionText, type Script } from "../lang/syntax/script.ts";
import { unescape } from "../lang/syntax/words.ts";
import { checkValue } from "./command_line.ts";
import { type Invocation, type Subcommand, THE_SESSION } from "./subcommands/subcommand.ts";

/** What the line takes over from the command line that started the session. */
const INHERITED = ["force", "check", "json", "bios", "language"];

type Facts = Pick<Command, "name" | "usage" | "summary" | "help">;

const FACTS: readonly Facts[] = [{
  name: "check",
  usage: "check [FILE...]",
  summary: "Reports the faults of scripts, or of the session so far. It runs nothing.",
  help: "It takes the options of fwsh check, with one dash or two.",
}, {
  name: "verify",
  usage: "verify [FILE [ARG...]]",
  summary: "Proves a script, or the session so far, and its undo on real firmware in a virtual machine.",
  help: "It takes the options of fwsh verify, with one dash or two.",
}, {
  name: "stick",
  usage: "stick DIR\nstick FILE DIR [ARG...]\nstick -capture DIR",
  summary: "Puts a script, or the session so far as session.nsh, on a bootable stick.",
  help: "It takes the options of fwsh stick, with one dash or two.",
}];

export function promptCommands(outer: Invocation): Command[] {
  return FACTS.map((facts) =>
    defineSessionCommand({
      ...facts,
      group: "session",
      complete: "files",
      takesHostPaths: true,
      transpile: "drop",
      async run(shell, { all, raw }) {
        // Scripts that called one of these names before it was a command still do.
        if (shell.scripts.find(facts.name, false)?.match(/\.(nsh|fwsh)$/i) && !isAtPrompt(shell)) {
          const { script, zero } = shell.scripts.forRun(shell.scripts.find(facts.name, false)!);
          await shell.callScript(script, [zero, ...raw.map(unescape)]);
          return shell.environment.lastError;
        }
        await runSubcommand(facts.name, all, shell, outer);
      },
    })
  );
}

function isAtPrompt(shell: SessionShell): boolean {
  return isSessionText(shell.frame.script);
}

async function runSubcommand(
  name: string,
  words: readonly string[],
  shell: SessionShell,
  outer: Invocation,
): Promise<void> {
  if (!isAtPrompt(shell)) {
    throw new FwshError(`${name} works at the prompt, but not in a script file`, {
      status: Status.NotFound,
      hint: `Run that from your own shell: fwsh ${name} …`,
    });
  }
  const { default: subcommand } = await outer.subcommands[name]();
  const { options, operands } = parse(subcommand, words);
  if (name === "stick" && operands.length === 0) {
    throw new FwshError("stick needs the stick's drive or folder", {
      hint: "Name it, as in stick E: on Windows, or stick /media/usb elsewhere.",
    });
  }
  const valuesOf = (option: string) =>
    options.get(option) ?? (INHERITED.includes(option) ? outer.values(option) : []);
  const { store } = shell.stage;
  const has = (option: string) =>
    option === "catalog"
      ? shell.catalog.settings.length > 0
      : option === "backend"
      ? !isBuiltInSimulator(store)
      : valuesOf(option).length > 0;
  const code = await subcommand.run({
    operands: withHostPaths(name, operands, has("capture"), shell),
    subcommands: outer.subcommands,
    prompt: { shell, recording: () => recordingOf(shell) },
    has,
    values: valuesOf,
    value: (option) => valuesOf(option).at(-1),
    report(event) {
      if (event.kind === "note" || event.kind === "error" || event.kind === "summary") outer.report(event);
      else shell.emit(event);
    },
    printBytes: (bytes) => outer.printBytes(bytes),
    progress: (message) => outer.progress(message),
    signal: shell.signal,
    catalog: () => Promise.resolve(shell.catalog),
    folders: () => outer.folders(),
    assumptions: () => outer.assumptions(),
    session: (settings) => outer.session(settings),
  });
  // A batch must not go on to make a stick of what has just failed.
  if (code !== 0) throw new FwshError(`${name} failed`, { status: code });
}

/** Only the subcommand's own options: the machine and the catalog are the session's. */
function parse(
  { name, options: own }: Subcommand,
  words: readonly string[],
): { options: Map<string, string[]>; operands: string[] } {
  const specs = { ...own, force: { summary: "" } } as NonNullable<Subcommand["options"]>;
  const options = new Map<string, string[]>(), operands: string[] = [];
  for (let index = 0; index < words.length; index++) {
    if (words[index] === "--") return { options, operands: [...operands, ...words.slice(index + 1)] };
    const [, option, attached] = /^--?([a-z][\w-]*)(?:=(.*))?$/is.exec(words[index]) ?? [];
    if (option === undefined) {
      operands.push(words[index]);
      continue;
    }
    if (!Object.hasOwn(specs, option)) {
      const known = Object.keys(specs).map((each) => `-${each}`).join(", ");
      throw new FwshError(`${name} has no flag ${words[index]}`, {
        hint: `At the prompt it takes ${known}.`,
      });
    }
    const value = specs[option].value === undefined ? attached ?? "" : attached ?? words[++index];
    checkValue(option, specs[option], value, attached !== undefined);
    options.getOrInsert(option, []).push(value);
  }
  return { options, operands };
}

/** Puts the session in the place of a script that was left out. */
function withHostPaths(
  name: string,
  operands: readonly string[],
  captures: boolean,
  shell: SessionShell,
): string[] {
  const onHost = (word: string) => hostPathOf(word, shell);
  if (name === "check") return operands.length > 0 ? operands.map(onHost) : [THE_SESSION];
  const pathCount = name === "stick" && !captures ? 2 : 1;
  const paths = operands.slice(0, pathCount).map(onHost);
  return [
    ...paths.length === pathCount - 1 && !captures ? [THE_SESSION] : [],
    ...paths,
    ...operands.slice(pathCount),
  ];
}

/** As for `save`, a path in a batch stays inside the volumes. Its last part need not exist yet. */
function hostPathOf(word: string, shell: SessionShell): string {
  try {
    return shell.hostPathOf(word);
  } catch (error) {
    const path = word.replaceAll("\\", "/").replace(/\/+$/, ""), name = baseNameOf(path);
    if (!(error instanceof FwshError) || /^(\.*|.*:)$/.test(name) || /^[/~]|^\.\.\//.test(path)) throw error;
    return pathIn(hostPathOf(path.slice(0, -name.length) || ".", shell), name);
  }
}

async function recordingOf(shell: SessionShell): Promise<Script> {
  const { pastOf } = await import("../lang/transpile/recording/record.ts");
  const source = await import("../lang/transpile/recording/source.ts");
  return { ...source.recordingOf(pastOf(shell), () => false, false).script, name: THE_SESSION };
}
