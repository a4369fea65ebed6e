import { hex } from "../../backends/common/bytes.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { count, oneLine } from "../../backends/common/text.ts";
import { isBuiltInSimulator } from "../../backends/variables/memory_store.ts";
import type { Payload } from "../../lang/deploy/payload.ts";
import type { Outcome } from "../../lang/deploy/verify.ts";
import type { Shell } from "../../lang/runtime/shell.ts";
import { asShellWord } from "../../lang/syntax/words.ts";
import { PAYLOAD_OPTIONS, payloadFor, shellFor } from "../payload.ts";
import { type Invocation, type Subcommand, THE_SESSION } from "./subcommand.ts";

const DEFAULT_SECONDS = 300;
const MAX_SECONDS = 86_400;
const SHOWN_CONSOLE_LINES = 30;
const SHOWN_DIFFERENCES = 100;

export default {
  name: "verify",
  usage: "verify SCRIPT [ARG...]",
  summary: "Proves a script and its undo on real firmware in a virtual machine.",
  help:
    "It copies the variables that the script touches from --backend, which it never changes, and needs QEMU " +
    "and OVMF, or AAVMF for an AArch64 --shell. It exits 0 only if the variables and the status are those of fwsh's own run, and the undo script " +
    "puts everything back. A *.nsh file runs as it is, with its console shown.",
  options: {
    ...PAYLOAD_OPTIONS,
    timeout: { value: "SECONDS", summary: `The time limit of each run; ${DEFAULT_SECONDS} if left out.` },
  },
  async run(invocation) {
    const [path, ...words] = invocation.operands;
    if (path === undefined) {
      throw new FwshError("verify needs a script", { hint: "Usage: fwsh verify SCRIPT [ARG...]" });
    }
    const seconds = secondsOf(invocation.value("timeout"));
    const { verify } = await import("../../lang/deploy/verify.ts");
    const { startingMachine } = await import("../../lang/transpile/recording/rehearsal.ts");
    const shell = await shellFor(invocation), { catalog, force } = shell;
    const store = path === THE_SESSION ? startingMachine(shell) : shell.stage.store;
    const assume = invocation.assumptions();
    const isNamed = invocation.has("backend") || invocation.value("target") === "shell";
    const { packagedShell, readShell } = await import("../../backends/boot/uefi_shell.ts");
    const { FIRMWARE_NAMES } = await import("../../backends/boot/installed.ts");
    const uefiShell =
      await (invocation.has("shell") ? readShell(invocation.value("shell")!) : packagedShell());
    const architecture = uefiShell?.architecture ?? "x64",
      args = path === THE_SESSION ? shell.undoLog.args : words.map(asShellWord);
    const payload = await payloadFor(invocation, path, {
      catalog,
      store: isNamed ? store : undefined,
      architecture,
      args,
    });
    const note = (message: string) => invocation.report({ kind: "note", severity: "note", message });
    if (payload.target === "fwsh.efi" && !invocation.has("tool")) {
      note("This proves the fwsh.efi target. To prove another, give its program with --tool.");
    }

    let agrees = true;
    const outcomes = verify(payload, {
      ...{ store, catalog, force, assume, seconds },
      args,
      shell: uefiShell,
      isMadeFromCatalog: isBuiltInSimulator(shell.stage.store),
      signal: invocation.signal,
      onBoot: (script) => note(`Running ${script} on ${FIRMWARE_NAMES[architecture]} in QEMU...`),
      onStart: (accelerator) => invocation.progress(`Booting under ${accelerator}`),
      onLine: (line) =>
        payload.target ? invocation.progress(line) : invocation.report({ kind: "output", text: line + "\n" }),
    });
    for await (const outcome of outcomes) {
      invocation.progress(undefined);
      for (const message of [...inventionIn(outcome), ...outcome.warnings]) {
        invocation.report({ kind: "note", severity: "warning", message });
      }
      reportOutcome(invocation, outcome, await linesOf(outcome, payload, shell, seconds));
      agrees &&= outcome.agrees;
    }
    if (!payload.undo) note(`There is no undo script beside ${payload.script}, so none was tried.`);
    return agrees ? 0 : 1;
  },
} satisfies Subcommand as Subcommand;

function inventionIn({ step, invented }: Outcome): string[] {
  if (step !== "script" || invented.length === 0) return [];
  const them = invented.length === 1 ? "it" : "them";
  return [
    `fwsh invented ${
      invented.map(oneLine).join(", ")
    }: it made ${them} from the catalog, and a machine may not have ${them}. ` +
    "To prove the script on your machine's variables, capture them and give --backend.",
  ];
}

function secondsOf(text = String(DEFAULT_SECONDS)): number {
  if (Number(text) > 0 && Number(text) <= MAX_SECONDS) return Number(text);
  throw new FwshError(`--timeout cannot be ${text}`, {
    hint: `Give a number of seconds, at most ${MAX_SECONDS}.`,
  });
}

function reportOutcome(invocation: Invocation, outcome: Outcome, lines: string[]): void {
  const { step, script, agrees, run, wantedStatus, compared, invented, changed, differences } = outcome;
  invocation.report({
    kind: "record",
    record: "verification",
    text: lines.join("\n"),
    ...{ step, script, agrees, compared, invented, changed },
    stoppedEarly: outcome.stoppedEarly,
    ending: run.ending,
    status: run.status ?? null,
    wantedStatus: wantedStatus ?? null,
    differences: differences.map(({ id, before, after }) => ({
      variable: id.name,
      guid: id.guid,
      wanted: before?.data.toHex() ?? null,
      found: after?.data.toHex() ?? null,
    })),
  });
}

async function linesOf(
  outcome: Outcome,
  payload: Payload,
  shell: Shell,
  seconds: number,
): Promise<string[]> {
  const { step, agrees, run, wantedStatus, statusAgrees, compared, changed, differences } = outcome;
  const script = oneLine(outcome.script);
  const status = run.status !== undefined
    ? `status ${hex(run.status, 1)}`
    : run.ending === "reset"
    ? "it reset the machine"
    : "it left the shell";
  if (agrees) {
    const verb = step === "undo" ? "put back" : "changed";
    const names = changed.length > 0 ? ` (${changed.map(oneLine).join(", ")})` : "";
    return [
      `${script} agrees: ${status}, ${
        count(compared.length, "variable")
      } compared, ${changed.length} ${verb}${names}`,
    ];
  }
  if (outcome.stoppedEarly) {
    return [
      `${script} is NOT VERIFIED: it was made for a real BIOS, and stopped on the demo machine (${status}).`,
      "  Give --catalog with the BIOS that it was made for.",
    ];
  }
  const { describeChanges } = await import("../../lang/commands/machine/describe.ts");
  const goal = step === "undo" ? "before the script" : "in fwsh";
  const values = describeChanges(shell, differences).map(({ text }) => `    ${text}`);
  const hidden = values.length - SHOWN_DIFFERENCES;
  return [
    `${script} DIFFERS on real firmware:`,
    ...run.ending === "timeout"
      ? [`  It was still running after ${seconds} seconds; --timeout allows more.`]
      : [],
    ...statusAgrees ? [] : [`  It should end with status ${hex(wantedStatus!, 1)}, but there: ${status}.`],
    ...values.length > 0 ? [`  The firmware holds these values; "was" is the value ${goal}:`] : [],
    ...values.slice(0, SHOWN_DIFFERENCES),
    ...hidden > 0 ? [`    and ${hidden} more`] : [],
    ...payload.target && run.console.length > 0
      ? ["  Its console ended:", ...run.console.slice(-SHOWN_CONSOLE_LINES).map((line) => `    ${line}`)]
      : [],
  ];
}
