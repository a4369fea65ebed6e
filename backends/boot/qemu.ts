import { FwshError, hostError, Status } from "../common/errors.ts";
import { environmentValue } from "../host/directories.ts";
import { installCommand } from "./installed.ts";

/** Firmware prints within a second under a KVM that works. */
const KVM_PATIENCE_SECONDS = 15;
/** A script that prints without end must not fill the host's memory. */
const MAX_CONSOLE_CHARACTERS = 16 * 1024 * 1024;

const COUNTDOWN = "seconds to skip";
const PAUSE = "any other key to continue:";
const BOOT_PROGRAM = /^BdsDxe: starting Boot/;
/** The boot manager speaks again only when the shell has returned to it. */
const BOOT_MANAGER = /^BdsDxe: (loading|failed to start) Boot/;

export interface QemuOptions {
  /** The time limit; ten minutes if left out. */
  seconds?: number;
  /** Stops the machine; the run then throws. */
  signal?: AbortSignal;
  /** Called with each line of the console. */
  onLine?(line: string): void;
  /** Called when a machine starts, with `KVM` or `emulation`. */
  onStart?(accelerator: string): void;
  /** The keys to type once the line so far is this, if any. Without it, Enter answers every `pause`. */
  answer?(line: string): string | undefined;
  /** Does not try KVM. */
  emulate?: boolean;
}

/** `reset` is any reset or shutdown; `left-shell` is an `exit` without `/b`. */
export type Ending = "reset" | "left-shell" | "timeout";

interface Run {
  ending: Ending;
  console: string;
}

export function answerPause(line: string): string | undefined {
  return line.includes(PAUSE) ? "\r" : undefined;
}

let kvmFailed = false;

/** Runs a machine whose firmware starts the UEFI Shell or another program, until it stops. `machine` is its part of the arguments. */
export async function runQemu(program: string, machine: string[], options: QemuOptions): Promise<Run> {
  if (!options.emulate && !kvmFailed && mayUseKvm()) {
    const run = await attempt(program, machine, "kvm", options);
    if (typeof run !== "string") return run;
    // Inside another VM, KVM often opens and then cannot run the firmware's first instructions.
    kvmFailed = true;
  }
  const run = await attempt(program, machine, "tcg", options);
  if (typeof run !== "string") return run;
  throw new FwshError(`QEMU did not start the firmware: ${run.trim() || "it gave no reason"}`, {
    status: Status.DeviceError,
    hint: `Check QEMU and OVMF: ${installCommand()}`,
  });
}

function mayUseKvm(): boolean {
  if (Deno.build.os !== "linux" || Deno.build.arch !== "x86_64") return false;
  if (environmentValue("FWSH_EMULATE") === "1") return false;
  try {
    Deno.openSync("/dev/kvm", { read: true, write: true }).close();
    return true;
  } catch {
    return false;
  }
}

/** The run, or QEMU's complaint if the firmware never spoke. */
async function attempt(
  program: string,
  machine: string[],
  accelerator: "kvm" | "tcg",
  options: QemuOptions,
): Promise<Run | string> {
  const { seconds = 600, signal } = options;
  throwIfInterrupted(signal);
  options.onStart?.(accelerator === "kvm" ? "KVM" : "emulation");
  const child = spawn(program, [
    ...machine,
    ...["-accel", accelerator, "-no-user-config", "-nodefaults", "-nic", "none", "-display", "none"],
    ...["-no-reboot", "-serial", "stdio"],
  ]);
  const kill = () => {
    try {
      child.kill("SIGKILL");
    } catch {
      // It has already ended.
    }
  };
  let ending: Ending = "reset";
  const stop = (reason: Ending) => {
    ending = reason;
    kill();
  };
  const keyboard = child.stdin.getWriter();
  const press = (key: string) => keyboard.write(new TextEncoder().encode(key)).catch(() => {});
  const screen = new Screen(options, press, () => stop("left-shell"));

  const timers = [setTimeout(() => stop("timeout"), seconds * 1000)];
  if (accelerator === "kvm") {
    timers.push(setTimeout(() => screen.text === "" && kill(), KVM_PATIENCE_SECONDS * 1000));
  }
  signal?.addEventListener("abort", kill);
  // The process may exit at any moment, as on a closed pipe, and QEMU must not outlive it.
  addEventListener("unload", kill);
  let complaint = "";
  try {
    await Promise.all([
      forEachChunk(child.stdout, (chunk) => screen.receive(chunk)),
      forEachChunk(child.stderr, (chunk) => {
        complaint += chunk;
        // QEMU only pauses after this.
        if (/KVM internal error|KVM: entry failed/.test(complaint)) kill();
      }),
    ]);
  } finally {
    kill();
    timers.forEach(clearTimeout);
    signal?.removeEventListener("abort", kill);
    removeEventListener("unload", kill);
    await child.status;
    await keyboard.close().catch(() => {});
  }
  throwIfInterrupted(signal);
  screen.finish();
  return screen.hasStarted || ending !== "reset" ? { ending, console: screen.text } : complaint;
}

function spawn(program: string, args: string[]): Deno.ChildProcess {
  try {
    return new Deno.Command(program, { args, stdin: "piped", stdout: "piped", stderr: "piped" }).spawn();
  } catch (error) {
    throw hostError("run", program, error);
  }
}

async function forEachChunk(stream: ReadableStream<Uint8Array>, use: (text: string) => void): Promise<void> {
  const decoder = new TextDecoder();
  for await (const chunk of stream) use(decoder.decode(chunk, { stream: true }));
}

function throwIfInterrupted(signal: AbortSignal | undefined): void {
  if (!signal?.aborted) return;
  throw new FwshError("Interrupted: the virtual machine was stopped", { status: Status.Aborted });
}

// deno-lint-ignore no-control-regex
const ESCAPES = /\x1B\[[0-9;=?]*[A-Za-z]|\r/g;

/** The serial console: it turns output into lines, and answers the shell's prompts. */
class Screen {
  text = "";
  /** The firmware has started a program. */
  hasStarted = false;
  /** The unfinished line, still with its escape sequences, since one may be cut in two. */
  #pending = "";
  #isAnswered = false;

  constructor(
    private options: QemuOptions,
    private press: (key: string) => void,
    private onLeftShell: () => void,
  ) {}

  receive(chunk: string): void {
    for (const part of chunk.split(/(?<=\n)/)) {
      this.#pending += part;
      this.#answer(this.#pending.slice(-500).replace(ESCAPES, ""));
      if (part.endsWith("\n")) this.finish();
    }
  }

  /** Ends the line. */
  finish(): void {
    if (this.#pending === "") return;
    const line = this.#pending.replace(ESCAPES, "").replace(/\n$/, "");
    [this.#pending, this.#isAnswered] = ["", false];
    if (this.hasStarted && BOOT_MANAGER.test(line)) return this.onLeftShell();
    this.hasStarted ||= BOOT_PROGRAM.test(line);
    if (this.text.length < MAX_CONSOLE_CHARACTERS) this.text += line + "\n";
    this.options.onLine?.(line);
  }

  #answer(line: string): void {
    if (this.#isAnswered) return;
    const { answer = answerPause } = this.options;
    const keys = line.includes(COUNTDOWN) ? "\r" : this.hasStarted ? answer(line) : undefined;
    if (keys === undefined) return;
    this.hasStarted = this.#isAnswered = true;
    this.press(keys);
  }
}
