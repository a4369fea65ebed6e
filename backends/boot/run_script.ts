import { GLOBAL_GUID } from "../common/guid.ts";
import { readHostFile } from "../host/files.ts";
import { decodeDmpstore, encodeDmpstore } from "../variables/dmpstore_file.ts";
import { looksLikeNvramImage, openNvramImage } from "../variables/nvram_image.ts";
import { Attribute, type Variable } from "../variables/store.ts";
import { bootFirmware, type BootOptions } from "./boot_vm.ts";
import type { Files } from "./files.ts";
import { requireOvmf } from "./installed.ts";
import { answerPause, type Ending } from "./qemu.ts";
import { callOf, encodeShellScript } from "./startup.ts";
import { bootPathOf, startsOnlyFromRoot } from "./uefi_shell.ts";

export interface ScriptRunOptions extends Omit<BootOptions, "flash"> {
  /** A file in the root of `files`. */
  script: string;
  args: readonly string[];
  /** What the machine is to hold besides its own. */
  variables: readonly Variable[];
  /** The UEFI Shell to start, in place of the one inside OVMF. */
  shell?: Uint8Array;
}

/** What one script did on real firmware. */
export interface ScriptRun {
  /** How the script ended: by returning, or as the machine did. */
  ending: "returned" | Ending;
  /** Its `%lasterror%`, if it returned. */
  status?: bigint;
  /** What it printed. */
  console: string[];
  /** Every variable as it started; undefined if it never did. */
  before?: Variable[];
  /** Every variable after it. */
  after: Variable[];
  /** False if only the non-volatile ones could be seen: it did not return, or its shell cannot list variables. */
  showsVolatile: boolean;
  files: Files;
}

/** The shell looks for `startup.nsh` here before it looks in the root, where the user may have one. */
const OWN_FOLDER = "EFI/BOOT/";
const OWN_PATH = "FS0:\\EFI\\BOOT\\";
const AUTHENTICATED = Attribute.Authenticated | Attribute.TimeAuthenticated | Attribute.EnhancedAuthenticated;
/** OVMF acts on these while it boots, as it does on those of the global GUID. */
const READ_AT_BOOT = ["MemoryTypeInformation", "MTC", "SecureBootEnable", "CustomMode"];

/** Boots the firmware and runs one script in its shell, with `%fwsh_rehearsal%` set. `onLine` hears only the script. */
export async function runScriptOnFirmware(options: ScriptRunOptions): Promise<ScriptRun> {
  const run = await runCall(callOf(options.script, options.args), options);
  if (run.before?.length !== 0) return run;
  // Shells before 2018 cannot list a newer firmware's variables. A boot without the script shows them in flash.
  return { ...run, before: (await runCall("ver > NUL", { ...options, onLine: undefined })).after };
}

async function runCall(call: string, options: ScriptRunOptions): Promise<ScriptRun> {
  const { architecture = "x64", shell } = options;
  const ovmf = requireOvmf(architecture), flash = readHostFile(ovmf.variables);
  // AAVMF's store is blank until its first boot.
  const store = looksLikeNvramImage(flash) ? openNvramImage(ovmf.variables, flash) : undefined;
  const { early = [], late = [] } = Object.groupBy(
    options.variables.filter(({ attributes }) => !(attributes & AUTHENTICATED)),
    (variable) => store && mayBeThereAtBoot(variable) ? "early" : "late",
  );
  for (const variable of early) store!.write(variable);

  // The script cannot print this by chance.
  const mark = `fwsh-${crypto.randomUUID().slice(0, 8)}`;
  const console: string[] = [];
  let state: "booting" | "called" | "running" | "returned" = "booting";
  let status: bigint | undefined;
  const startup = encodeShellScript(driver(call, mark));
  const startupPath = shell && startsOnlyFromRoot(shell) ? "startup.nsh" : `${OWN_FOLDER}startup.nsh`;
  const result = await bootFirmware({
    ...options,
    flash,
    files: new Map([
      ...withoutOwnFiles(options.files, startupPath),
      [startupPath, startup],
      [`${OWN_FOLDER}late.dmp`, encodeDmpstore(late)],
      ...shell ? [[bootPathOf({ architecture }), shell] as const] : [],
    ]),
    // Only the EFI 1.10 shell prompts in lower case. It does when a script there has ended its callers.
    answer: (line) => /^fs\d+:\S*> $/.test(line) ? "reset -s\r" : answerPause(line),
    onLine(line) {
      const [printed, report] = line.split(mark);
      if (state === "running" && (printed !== "" || report === undefined)) {
        console.push(printed);
        options.onLine?.(printed);
      }
      // The line after the first mark is the echo of the call.
      if (state === "called") state = "running";
      if (report === "") state = "called";
      else if (report !== undefined) [state, status] = ["returned", BigInt(report.replace(/^(0x)?/, "0x"))];
    },
  });
  const dump = (name: string) => {
    const bytes = result.files.get(OWN_FOLDER + name);
    return bytes?.length ? decodeDmpstore(bytes) : undefined;
  };
  const hasReturned = status !== undefined && result.ending === "reset";
  const listed = hasReturned ? dump("after.dmp") : undefined;
  return {
    ending: hasReturned ? "returned" : result.ending,
    status,
    console: state === "booting" ? result.console.split("\n") : console,
    before: state === "booting" ? undefined : dump("before.dmp") ?? [],
    after: result.ending === "timeout"
      ? []
      : listed ?? openNvramImage("the virtual machine's NVRAM", result.flash).variables(),
    showsVolatile: listed !== undefined,
    files: new Map(withoutOwnFiles(result.files, startupPath)),
  };
}

/** The others would steer the boot or be lost in it, so the shell loads them afterwards. */
function mayBeThereAtBoot({ name, guid, attributes }: Variable): boolean {
  return (attributes & Attribute.NonVolatile) !== 0 && guid !== GLOBAL_GUID && !READ_AT_BOOT.includes(name);
}

function withoutOwnFiles(files: Files, startupPath: string): [string, Uint8Array][] {
  return [...files].filter(([path]) =>
    !/^EFI\/(BOOT\/|tools\/startup\.nsh$)/i.test(path) && path.toLowerCase() !== startupPath
  );
}

function driver(call: string, mark: string): string[] {
  return [
    "@echo -off",
    "FS0:",
    "set -v fwsh_rehearsal 1",
    // Unlike fwsh's own rehearsal this one has SMBIOS, so a generated script checks it.
    "set -v fwsh_verify 1",
    `dmpstore -all -l ${OWN_PATH}late.dmp > NUL`,
    `dmpstore -all -s ${OWN_PATH}before.dmp > NUL`,
    `echo ${mark}`,
    "echo -on",
    call,
    "@echo -off",
    `echo ${mark}%lasterror%`,
    `dmpstore -all -s ${OWN_PATH}after.dmp > NUL`,
    "reset -s",
  ];
}
