import { FwshError } from "../backends/common/errors.ts";
import { isFile, readHostFile, writeHostFile } from "../backends/host/files.ts";
import { writeOutputs } from "../lang/runtime/output_files.ts";
import type { Invocation } from "./subcommands/subcommand.ts";

/** Writes the host files that `option` leads to, unless one is the source script. False under `--check`. */
export function writeHostOutputs(
  invocation: Invocation,
  option: string,
  files: ReadonlyMap<string, Uint8Array>,
): boolean {
  const [source = ""] = invocation.operands;
  const existing = [...files.keys()].filter(isFile).map((path) => Deno.realPathSync(path));
  if (existing.length > 0 && isFile(source) && existing.includes(Deno.realPathSync(source))) {
    throw new FwshError(`That would overwrite the source, ${source}`, {
      hint: `Give ${option} another name.`,
    });
  }
  return writeOutputs({
    onlyCompares: invocation.has("check"),
    readOld: (path) => isFile(path) ? readHostFile(path) : undefined,
    write: writeHostFile,
    note: (message) => invocation.report({ kind: "note", severity: "note", message }),
  }, files);
}
