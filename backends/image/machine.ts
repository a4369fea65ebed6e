// A flash dump as a machine. The readers of images load only when a file turns out to be no other kind of copy.
import { isBinary } from "../catalog/dumps/file.ts";
import { FwshError, Status } from "../common/errors.ts";
import { baseNameOf, readHostFile, statIfPresent } from "../host/files.ts";
import { looksLikeDmpstore } from "../variables/dmpstore_file.ts";
import { looksLikeNvramImage } from "../variables/nvram_image.ts";
import { decodeSource, readSource, type Source } from "../variables/sources.ts";
import { splitPackagePath } from "./package_path.ts";

/** Any copy of a machine at a path, which may lead into a package. Undefined if nothing is there. */
export async function readMachine(path: string): Promise<Source | undefined> {
  const { file, member } = splitPackagePath(path);
  const info = statIfPresent(file);
  return info &&
    (info.isDirectory ? readSource(file) : await decodeMachine(file, readHostFile(file), member));
}

export async function decodeMachine(file: string, bytes: Uint8Array, member?: string): Promise<Source> {
  try {
    if (!member) return decodeSource(file, bytes);
  } catch (error) {
    const mayBeDump = error instanceof FwshError && error.status !== Status.NotReady && isBinary(bytes) &&
      !looksLikeDmpstore(bytes);
    const dump = mayBeDump && await flashDumpOf(file, bytes, undefined);
    if (dump) return dump;
    throw error;
  }
  const dump = await flashDumpOf(file, bytes, member);
  if (dump) return dump;
  throw new FwshError(`Cannot read ${file}/${member}: it holds no variables that fwsh can read`, {
    status: Status.NotFound,
    hint: "Name a flash dump or a BIOS image.",
  });
}

async function flashDumpOf(path: string, bytes: Uint8Array, member?: string): Promise<Source | undefined> {
  const [{ openBios }, { valuesOf }, { heldVariables }] = await Promise.all([
    import("./bioses.ts"),
    import("./nvram/values.ts"),
    import("./held_values.ts"),
  ]);
  const { nodes } = await openBios(baseNameOf(path), bytes, { path, member });
  // A VM's NVRAM has a stricter reader, and what that has refused must not get in this way.
  if (!member && looksLikeNvramImage(bytes) && !nodes.some(({ kind }) => kind === "file")) return undefined;
  const variables = heldVariables(valuesOf(nodes));
  // With part of a store lost, an old value or a default would pass for the current one.
  const lost = nodes.find(({ damage, kind }) => damage && (kind === "store" || variables.length === 0)) ??
    nodes.find(({ kind, parent }) => kind === "store" && parent?.damage)?.parent;
  if (!lost) return variables.length > 0 ? { form: "flash dump", variables } : undefined;
  throw new FwshError(`Cannot read the variables of ${path}: ${lost.damage}`, {
    status: Status.VolumeCorrupted,
    hint: "Dump or download it again. --catalog still reads what is sound.",
  });
}
