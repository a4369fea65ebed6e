// A slip of the Tab key must not turn a BIOS, a VM's NVRAM or a hand-written script into something else.
import { isBinary } from "../../backends/catalog/dumps/file.ts";
import { looksLikeDump } from "../../backends/catalog/dumps/read.ts";
import { equalBytes } from "../../backends/common/bytes.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { decodeText } from "../../backends/common/text.ts";
import { refuseDriveLetter } from "../../backends/host/typed_paths.ts";
import { looksLikeDmpstore } from "../../backends/variables/dmpstore_file.ts";
import { looksLikeH2ouve } from "../../backends/variables/h2ouve.ts";
import { looksLikeNvramImage } from "../../backends/variables/nvram_image.ts";
import { isQcow2 } from "../../backends/variables/qcow2.ts";
import { isVmJson } from "../../backends/variables/vm_json.ts";
import { isWrittenByFwsh } from "../generated/header.ts";
import type { Destination } from "./shell.ts";

const OWN_SCRIPT = "a script by fwsh";
const TEXT = "text";

/**
 * Writes files by path, in order, and says whether it did. Only a script that fwsh made is replaced outright. Other
 * text is kept as `NAME.bak`, and so is a file of the new one's kind, which may be all that is left of some machine.
 * Anything else is refused before the first is written.
 */
export function writeOutputs(destination: Destination, files: ReadonlyMap<string, Uint8Array>): boolean {
  const kept = [...files].flatMap(([path, content]) => {
    refuseDriveLetter(path);
    const old = destination.readOld(path);
    if (!old?.length || equalBytes(old, content)) return [];
    const kind = kindOf(old);
    if (kind === OWN_SCRIPT) return [];
    if (kind === TEXT || kind === kindOf(content)) return [{ path, old }];
    throw new FwshError(`Cannot write ${path}: it would replace ${kind}`, {
      status: Status.AccessDenied,
      hint: "Choose another name.",
    });
  });
  if (destination.onlyCompares) {
    for (const path of files.keys()) destination.note(`--check: ${path} was not written.`);
    return false;
  }
  for (const { path, old } of kept) {
    let copy = `${path}.bak`;
    const isTaken = (name: string) => !equalBytes(destination.readOld(name) ?? old, old);
    for (let number = 2; isTaken(copy); number++) copy = `${path}.bak${number}`;
    destination.write(copy, old);
    destination.note(`The ${path} that was there is now ${copy}.`);
  }
  for (const [path, content] of files) destination.write(path, content);
  return true;
}

function kindOf(bytes: Uint8Array): string {
  if (isVmJson(bytes)) return "a VM's variable store";
  if (looksLikeNvramImage(bytes) || isQcow2(bytes)) return "a firmware or NVRAM image";
  if (looksLikeDmpstore(bytes)) return "a dmpstore file";
  if (isBinary(bytes)) return "a binary file";
  const start = decodeText(bytes.subarray(0, 65536));
  if (/^\s*\{[^]*"fwsh-(variables|attributes)"/.test(start)) return "a snapshot";
  if (looksLikeH2ouve(start)) return "H2OUVE's text of a machine's variables";
  if (isWrittenByFwsh(start)) return OWN_SCRIPT;
  return looksLikeDump(start) ? "a dump of a BIOS's settings" : TEXT;
}
