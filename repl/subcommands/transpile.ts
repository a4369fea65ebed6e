import { FwshError } from "../../backends/common/errors.ts";
import { decodeText } from "../../backends/common/text.ts";
import { baseNameOf, readHostFile, statIfPresent } from "../../backends/host/files.ts";
import { scriptNameAfter, WRONG_ENDING } from "../../lang/generated/file_names.ts";
import { filesAround } from "../../lang/runtime/script_search.ts";
import { type GeneratedFile, placeFiles } from "../../lang/transpile/options.ts";
import { TARGETS } from "../options.ts";
import { writeHostOutputs } from "../output_files.ts";
import { readScript } from "../scripts.ts";
import type { Invocation, Subcommand } from "./subcommand.ts";

const USAGE = "transpile SCRIPT [-o FILE] [--target TARGET]";

const subcommand: Subcommand = {
  name: "transpile",
  usage: USAGE,
  summary: "Writes a UEFI Shell script that does what SCRIPT does, with guards and a script that undoes it.",
  help:
    "Without -o the script alone goes to standard output. The shell target needs a snapshot in --backend. " +
    "The names target writes fwsh source, with the settings of --catalog in place of addresses.",
  options: {
    output: { short: "o", value: "FILE", summary: "Where the script goes. Its undo script goes beside it." },
    target: {
      value: "TARGET",
      choices: TARGETS,
      summary: "What the script calls: that of --tool, or else setup_var (0.3).",
    },
    bios: {
      value: "BOARD/VERSION",
      summary: "The only machine that the script may change, as SMBIOS names it.",
    },
    plain: {
      summary: "Writes just the tool's calls with their names as remarks, with no guard and no undo.",
    },
    tool: { value: "FILE.efi", summary: "The tool's file name on the stick, if it is not the usual one." },
  },
  async run(invocation) {
    const [path, extra] = invocation.operands;
    if (path === undefined || extra !== undefined) {
      throw new FwshError("transpile needs one script", {
        hint: `Usage: fwsh ${USAGE}${extra ? "\nArguments are given when the generated script runs." : ""}`,
      });
    }
    const output = invocation.value("output") === "-" ? undefined : invocation.value("output");
    const tool = invocation.value("tool");
    const target = invocation.value("target") ?? (tool && await targetOf(tool));
    const script = readScript(path);
    const catalog = await invocation.catalog();
    // An image's own values, and the demo machine's, are snapshots too.
    const hasMachine = invocation.has("backend") ||
      target === "shell" && (catalog.isDemo || catalog.variables);
    const { transpile } = await import("../../lang/session/transpile.ts");
    const { files, changes, warnings } = await transpile(script, {
      target,
      name: output ?? scriptNameAfter(path),
      catalog,
      store: hasMachine ? (await invocation.session()).shell.stage.store : undefined,
      bios: invocation.value("bios"),
      tool,
      plain: invocation.has("plain"),
      force: invocation.has("force"),
      ...filesAround(script, invocation.value("fs0")),
    });
    if (output !== undefined && files[0].name !== baseNameOf(output)) warnings.push(WRONG_ENDING);
    for (const message of warnings) invocation.report({ kind: "note", severity: "warning", message });
    if (output === undefined) print(invocation, files, changes);
    else write(invocation, files, output, changes);
    return 0;
  },
};

/** The file need not be at hand: only its name goes into the script. */
async function targetOf(tool: string): Promise<string | undefined> {
  const { targetOfTool } = await import("../../lang/deploy/tools.ts");
  return targetOfTool(tool, statIfPresent(tool)?.isFile ? readHostFile(tool) : undefined);
}

function print(invocation: Invocation, [script, , data]: GeneratedFile[], changes: string[]): void {
  if (data) {
    throw new FwshError("This script needs data files beside it, for variables too large for a line", {
      hint: "Give -o FILE.nsh.",
    });
  }
  // The bytes are the shell's, CRLF or UTF-16 included, so they must not be tidied as text is.
  if (!invocation.has("json")) return invocation.printBytes(script.content);
  invocation.report({
    kind: "record",
    text: decodeText(script.content),
    script: decodeText(script.content),
    changes,
  });
}

function write(
  invocation: Invocation,
  files: GeneratedFile[],
  output: string,
  changes: string[],
): void {
  const folder = output.slice(0, output.length - baseNameOf(output).length);
  const { paths, outputs } = placeFiles(files, output, folder);
  if (!writeHostOutputs(invocation, "-o", outputs)) return;
  if (invocation.has("json")) invocation.report({ kind: "record", text: "", files: paths, changes });
  else invocation.report({ kind: "note", severity: "note", message: `Wrote ${paths.join(" and ")}.` });
}

export default subcommand;
