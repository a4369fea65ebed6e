import { FwshError } from "../backends/common/errors.ts";
import { saveRecording } from "../lang/commands/session/save.ts";
import type { Session } from "../lang/runtime/session.ts";
import { writeHostOutputs } from "./output_files.ts";
import type { Invocation } from "./subcommands/subcommand.ts";

/** Writes the file of `--record`, if it was given. Throws a `FwshError` if that fails. */
export async function finishRecording(invocation: Invocation, session: Session): Promise<void> {
  const path = invocation.value("record");
  if (path === undefined) return;
  const options = {
    target: invocation.value("target"),
    bios: invocation.value("bios"),
    plain: invocation.has("plain"),
    net: invocation.has("net"),
  };
  await saveRecording(
    session.shell,
    path,
    options,
    (files) => writeHostOutputs(invocation, "--record", files),
  );
}

/** A batch that failed is not recorded, and one that cannot be recorded fails. */
export async function recordBatch(invocation: Invocation, session: Session): Promise<void> {
  const { failure, exitRequest } = session;
  if (failure || exitRequest) {
    return session.shell.note(
      `${invocation.value("record")} was not written, because ${
        failure ?? "the batch ended with a non-zero code"
      }.`,
    );
  }
  try {
    await finishRecording(invocation, session);
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    session.report(error, "the recording could not be saved");
  }
}
