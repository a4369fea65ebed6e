// The BIOS password comes from a file or from the keyboard, and so is in no history and no process list.
import { FwshError } from "../backends/common/errors.ts";
import { decodeText } from "../backends/common/text.ts";
import { readHostFile } from "../backends/host/files.ts";
import type { Interaction } from "../lang/runtime/shell.ts";

/** The drivers take a few hundred characters at most. */
const MAX_FILE_BYTES = 1024 * 1024;

/** The first line of the file, or else what is typed; undefined if there is neither a file nor a terminal. */
export async function biosPassword(
  file: string | undefined,
  ui: Interaction | undefined,
): Promise<string | undefined> {
  if (file === undefined) return await ui?.readSecret?.("BIOS administrator password: ");
  const [password] = decodeText(readHostFile(file, MAX_FILE_BYTES)).split(/\r?\n/, 1);
  if (password !== "") return password;
  throw new FwshError(`The first line of ${file} is empty`, { hint: "Put the BIOS password there." });
}
