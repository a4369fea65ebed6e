import { concatBytes } from "../../backends/common/bytes.ts";
import { FwshError, hostError, Status } from "../../backends/common/errors.ts";
import { decodeText, decodeUtf16, encodeUtf16 } from "../../backends/common/text.ts";
import { environmentValue } from "../../backends/host/directories.ts";
import { IS_WINDOWS, readHostFile } from "../../backends/host/files.ts";
import { temporaryFolder } from "../../backends/host/temporary_folder.ts";
import type { Terminal } from "./terminal.ts";

/** Tried in order when neither VISUAL nor EDITOR is set. */
const USUAL_EDITORS = IS_WINDOWS ? ["notepad"] : ["nano", "vim", "vi"];

/**
 * Opens a copy of a file in the user's editor; undefined if it is left as it was.
 * Few editors keep the shell's UTF-16, so the copy of such a file is UTF-8 and is turned back afterwards.
 */
export async function editText(
  terminal: Terminal,
  name: string,
  content: Uint8Array,
): Promise<Uint8Array | undefined> {
  const isWide = content[0] === 0xFF && content[1] === 0xFE;
  const copy = isWide ? new TextEncoder().encode(decodeUtf16(content.subarray(2))) : content;
  using folder = temporaryFolder();
  try {
    // The name picks the editor's colours. It is outside text, so only its harmless characters are kept.
    const path = folder.write(name.replace(/.*[\\/:]/, "").replace(/[^\w.-]/g, "_") || "file", copy);
    Deno.utimeSync(path, 0, 0);
    await terminal.lend(() => runEditor(path));
    if (Deno.statSync(path).mtime?.getTime() === 0) return undefined;
    const edited = readHostFile(path);
    return isWide ? concatBytes([content.subarray(0, 2), encodeUtf16(decodeText(edited))]) : edited;
  } catch (error) {
    throw hostError("edit", name, error);
  }
}

function runEditor(path: string): void {
  const chosen = environmentValue("VISUAL") ?? environmentValue("EDITOR");
  for (const editor of chosen ? [chosen] : USUAL_EDITORS) {
    // The variable may hold arguments, as in `code --wait`.
    const [program, ...args] = Array.from(
      editor.matchAll(/"([^"]*)"|'([^']*)'|\S+/g),
      (m) => m[1] ?? m[2] ?? m[0],
    );
    const code = run(program, [...args, path]);
    if (code === 0) return;
    if (code === undefined) continue;
    throw new FwshError(`The editor ${program} ended with code ${code}, so the file is left as it was`, {
      status: Status.Aborted,
    });
  }
  throw new FwshError(
    chosen ? `Cannot start the editor ${chosen}: no such program` : "Cannot find a text editor",
    {
      status: Status.NotFound,
      hint: "Set the EDITOR environment variable to one that is installed.",
    },
  );
}

/** The program's exit code, or undefined if there is no such program. */
function run(program: string, args: string[]): number | undefined {
  // The terminal is cooked now, so a Ctrl-C meant for the editor reaches fwsh too.
  const ignore = () => {};
  Deno.addSignalListener("SIGINT", ignore);
  try {
    return new Deno.Command(program, { args, stdin: "inherit", stdout: "inherit", stderr: "inherit" })
      .outputSync().code;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  } finally {
    Deno.removeSignalListener("SIGINT", ignore);
  }
}
