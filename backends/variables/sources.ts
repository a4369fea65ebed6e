// Every kind of copy of a machine's variables, told apart by content.
import { FwshError, Status } from "../common/errors.ts";
import { decodeText } from "../common/text.ts";
import { pathIn, readHostFile, statIfPresent } from "../host/files.ts";
import { decodeDmpstore, looksLikeDmpstore } from "./dmpstore_file.ts";
import { FolderStore } from "./folder_store.ts";
import { decodeH2ouve, looksLikeH2ouve, MAX_H2OUVE_BYTES } from "./h2ouve.ts";
import { looksLikeNvramImage, openNvramImage } from "./nvram_image.ts";
import { isQcow2, readQcow2 } from "./qcow2.ts";
import { decodeSnapshot, type Snapshot } from "./snapshot.ts";
import { keyOf, type MachineIdentity, type Variable } from "./store.ts";
import { damaged } from "./stored_json.ts";
import { isVmJson, VmJson } from "./vm_json.ts";

/** A copy of a machine, and the form that it came in. */
export interface Source extends Snapshot {
  readonly form:
    | "snapshot"
    | "dmpstore file"
    | "NVRAM image"
    | "JSON store"
    | "efivarfs folder"
    | "capture"
    | "flash dump"
    | "H2OUVE text";
}

/** Where a stick saves its first capture. Later ones get `-2`, `-3` and so on. */
export const CAPTURE_FOLDER = "fwsh-capture";

const WANTED = "Give a snapshot, a `dmpstore -s` file, an NVRAM image, a flash dump, H2OUVE's text, " +
  "a folder of efivarfs files, or a stick made by `fwsh stick --capture`.";

export function readSource(path: string): Source {
  return statIfPresent(path)?.isDirectory ? readFolder(path) : decodeSource(path, readHostFile(path));
}

export function decodeSource(file: string, bytes: Uint8Array): Source {
  if (isQcow2(bytes)) {
    return { form: "NVRAM image", variables: openNvramImage(file, readQcow2(file, bytes)).variables() };
  }
  if (isVmJson(bytes)) return { form: "JSON store", variables: new VmJson(file, bytes).variables() };
  if (looksLikeNvramImage(bytes)) {
    return { form: "NVRAM image", variables: openNvramImage(file, bytes).variables() };
  }
  if (looksLikeDmpstore(bytes)) return { form: "dmpstore file", variables: loadDmpstore(file, bytes) };
  const start = decodeText(bytes.subarray(0, 8192));
  if (/^(ï»¿)?\s*\{/.test(start)) return { form: "snapshot", ...decodeSnapshot(file, bytes) };
  if (looksLikeH2ouve(start)) {
    if (bytes.length <= MAX_H2OUVE_BYTES) {
      return { form: "H2OUVE text", variables: decodeH2ouve(file, decodeText(bytes)) };
    }
    throw damaged(
      file,
      `H2OUVE's text may hold at most ${MAX_H2OUVE_BYTES >> 20} MiB`,
      "Check that it is the right file.",
    );
  }
  if (/^\s*Insyde H2OUVE/m.test(start)) {
    throw damaged(file, "it is from H2OUVE, but lists no variables", "Export them: H2OUVE -gv FILE");
  }
  if (/^\s*Variable [\w+]+ '/m.test(start)) {
    throw damaged(
      file,
      "it is what dmpstore displays, not what it saves",
      "Save them: dmpstore -all -s FILE",
    );
  }
  throw damaged(
    file,
    bytes.length === 0 ? "it is empty" : "it holds no variables that fwsh can read",
    WANTED,
  );
}

/** What loading the file would leave: a later record replaces an earlier one, and an empty one deletes. */
function loadDmpstore(file: string, bytes: Uint8Array): Variable[] {
  // The shell saves the newest variable first.
  const latest = new Map(decodeDmpstore(bytes, file).map((variable) => [keyOf(variable), variable]));
  return [...latest.values()].filter(({ name, data }) => name !== "" && data.length > 0).reverse();
}

function readFolder(path: string): Source {
  if (childOf(path, `${CAPTURE_FOLDER}-2`)) {
    throw new FwshError(`Cannot choose among the captures in ${path}`, {
      hint: "Name one of its folders: fwsh-capture is the first, fwsh-capture-2 the second, and so on.",
    });
  }
  const capture = childOf(path, CAPTURE_FOLDER) ?? path;
  const dump = childOf(capture, "variables.dmp");
  if (dump) {
    const smbios = childOf(capture, "smbios.txt");
    const identity = smbios ? identityIn(decodeText(readHostFile(smbios))) : undefined;
    return { form: "capture", variables: loadDmpstore(dump, readHostFile(dump)), identity };
  }
  const folder = new FolderStore(path);
  const variables = folder.list().flatMap((id) => folder.read(id) ?? []);
  if (variables.length > 0) return { form: "efivarfs folder", variables, runtimeOnly: true };
  throw new FwshError(`Cannot read ${path}: the folder holds no variables`, {
    status: Status.NotFound,
    hint: capture === path ? WANTED : "Boot the machine from this stick first.",
  });
}

/** FAT keeps no reliable case. */
function childOf(folder: string, name: string): string | undefined {
  return [name, name.toUpperCase()].map((each) => pathIn(folder, each)).find(statIfPresent);
}

/** From what `smbiosview -t 0` and `-t 2` print. */
function identityIn(text: string): MachineIdentity | undefined {
  const field = (type: number, name: string) => {
    const table = text.split(/^(?=Type=\d+, Handle=)/m).find((part) => part.startsWith(`Type=${type},`));
    return new RegExp(`^${name}:(.*)$`, "m").exec(table ?? "")?.[1].trim() || undefined;
  };
  const identity = { board: field(2, "ProductName"), biosVersion: field(0, "(?:BiosVersion|BIOS Version)") };
  return identity.board || identity.biosVersion ? identity : undefined;
}
