// What verify and stick share: their options, and the files that they carry to a machine.
import type { Payload, PayloadOptions } from "../lang/deploy/payload.ts";
import type { SessionShell } from "../lang/runtime/command.ts";
import { TARGETS } from "./options.ts";
import { type Invocation, type OptionSpec, THE_SESSION } from "./subcommands/subcommand.ts";

export const PAYLOAD_OPTIONS: Readonly<Record<string, OptionSpec>> = {
  target: {
    value: "TARGET",
    choices: TARGETS.filter((target) => target !== "names"),
    summary: "What the script is to call: the target of --tool, or else fwsh.efi.",
  },
  tool: { value: "FILE.efi", summary: "Your copy of setup_var.efi or uvt.efi." },
  shell: {
    value: "FILE",
    summary: "The UEFI Shell, or a firmware image that holds one, in place of the installed one.",
  },
  bios: {
    value: "BOARD/VERSION",
    summary: "The only machine that the script may change, as SMBIOS names it.",
  },
};

/** The session at whose prompt the subcommand was typed, or else a new one on `--backend`. */
export async function shellFor(invocation: Invocation): Promise<SessionShell> {
  return invocation.prompt?.shell ?? (await invocation.session()).shell;
}

/** Prepares a script as the options ask, and tells the user what they should know of the result. */
export async function payloadFor(
  invocation: Invocation,
  path: string,
  machine: Pick<PayloadOptions, "catalog" | "store" | "architecture" | "args">,
): Promise<Payload> {
  const { preparePayload, prepareRecording } = await import("../lang/deploy/payload.ts");
  const [target, tool, bios, volume] = ["target", "tool", "bios", "fs0"].map((name) =>
    invocation.value(name)
  );
  const force = invocation.has("force");
  const options = { target, tool, bios, volume, force, ...machine };
  const payload = path === THE_SESSION && invocation.prompt
    ? await prepareRecording(invocation.prompt.shell, options)
    : await preparePayload({ path, ...options });
  for (const message of payload.warnings) invocation.report({ kind: "note", severity: "warning", message });
  for (const message of payload.notes) invocation.report({ kind: "note", severity: "note", message });
  return payload;
}
