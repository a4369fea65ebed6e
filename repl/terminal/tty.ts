// The process's real terminal: raw mode, signals and the window's size. Nothing else here touches them.
import { environmentValue } from "../../backends/host/directories.ts";
import { IS_WINDOWS, writeAll } from "../../backends/host/files.ts";
import { KeyQueue } from "./key_queue.ts";
import { named } from "./keys.ts";
import { inMode, type Mode, modeSequence, type Size, type Terminal } from "./terminal.ts";

/** The signals that end a process, with their numbers. */
const ENDING_SIGNALS: [Deno.Signal, number][] = IS_WINDOWS ? [["SIGBREAK", 21], ["SIGHUP", 1]] : [
  ["SIGHUP", 1],
  ["SIGQUIT", 3],
  ["SIGALRM", 14],
  ["SIGTERM", 15],
];

/** How long a session may take to wind up after such a signal. */
const GRACE_MILLISECONDS = 3000;
const RESIZE_POLL_MILLISECONDS = 250;
const REPLY_MILLISECONDS = 300;

export class Tty implements Terminal {
  /** With `fwsh > log`, the results go to the file and the line is drawn on standard error. */
  #output = Deno.stdout.isTerminal() ? Deno.stdout : Deno.stderr;
  #mode: Mode = "cooked";
  #listeners: (() => void)[] = [];
  #windsUp = false;
  readonly keys: KeyQueue = new KeyQueue(() => this.#read());
  readonly isDumb: boolean = environmentValue("TERM") === "dumb" || !this.#output.isTerminal();
  readonly hasColor: boolean = !this.isDumb && !Deno.noColor;
  /** The exit code that a signal asked for. */
  signalCode: number | undefined;

  get mode(): Mode {
    return this.#mode;
  }

  set mode(mode: Mode) {
    const former = this.#mode;
    this.#mode = mode;
    if (former === "cooked" && mode !== "cooked") this.#take();
    if (!this.isDumb) this.write(modeSequence(former, mode));
    if (former !== "cooked" && mode === "cooked") this.#release();
  }

  /** From now on a signal closes the keys and sets `signalCode`, so that the caller can end in order. */
  windUpOnSignal(): void {
    this.#windsUp = true;
  }

  write(text: string): void {
    try {
      writeAll(this.#output, new TextEncoder().encode(text));
    } catch {
      this.keys.close();
    }
  }

  size(): Size {
    try {
      const { columns, rows } = Deno.consoleSize();
      if (columns > 0 && rows > 0) return { columns, rows };
    } catch {
      // A serial line has no size.
    }
    return { columns: 80, rows: 24 };
  }

  lend<T>(work: () => T): Promise<T> {
    return this.keys.lend((read) => this.#provokeInput(read), () => inMode(this, "cooked", work));
  }

  /** Asks for the terminal's status, whose reply is no key. */
  async #provokeInput(read: Promise<void>): Promise<void> {
    if (this.isDumb) return;
    let timer;
    this.write("\x1B[5n");
    await Promise.race([read, new Promise((resolve) => timer = setTimeout(resolve, REPLY_MILLISECONDS))]);
    clearTimeout(timer);
  }

  async #read(): Promise<Uint8Array | undefined> {
    const buffer = new Uint8Array(65536);
    const length = await Deno.stdin.read(buffer).catch(() => undefined);
    if (length) return buffer.subarray(0, length);
    // A terminal that edits its own lines reports Ctrl-D as an end of input, and lives on.
    return length === null && this.isDumb && Deno.stdin.isTerminal() ? Uint8Array.of(4) : undefined;
  }

  #take(): void {
    this.#setRaw(true);
    const restore = () => this.mode = "cooked";
    addEventListener("unload", restore);
    this.#listeners.push(() => removeEventListener("unload", restore));
    this.#listen("SIGINT", () => this.keys.push([named("ctrl-c")]));
    for (const [signal, number] of ENDING_SIGNALS) this.#listen(signal, () => this.#end(128 + number));
    // Stopping adds this listener anew, which must not happen while Deno is still calling it.
    this.#listen("SIGTSTP", () => setTimeout(() => this.#stop()));
    if (!this.isDumb) this.#watchSize();
  }

  /** Only a signal from outside stops fwsh. Ctrl-Z does not: `deno task` would not stop with it, and the terminal would hang. */
  #stop(): void {
    const mode = this.mode;
    this.mode = "cooked";
    Deno.kill(Deno.pid, "SIGSTOP");
    this.mode = mode;
    this.keys.push([named("resize")]);
  }

  #release(): void {
    this.#setRaw(false);
    for (const remove of this.#listeners.splice(0)) remove();
  }

  #setRaw(isRaw: boolean): void {
    try {
      if (!this.isDumb) Deno.stdin.setRaw(isRaw);
    } catch {
      this.keys.close();
    }
  }

  #end(code: number): void {
    if (!this.#windsUp || this.signalCode) Deno.exit(code);
    this.signalCode = code;
    Deno.unrefTimer(setTimeout(() => Deno.exit(code), GRACE_MILLISECONDS));
    this.keys.takeAll();
    this.keys.close();
  }

  #watchSize(): void {
    const tell = () => this.keys.push([named("resize")]);
    if (!IS_WINDOWS) return this.#listen("SIGWINCH", tell);
    let known = this.size();
    const timer = setInterval(() => {
      const former = known;
      known = this.size();
      if (known.columns !== former.columns || known.rows !== former.rows) tell();
    }, RESIZE_POLL_MILLISECONDS);
    this.#listeners.push(() => clearInterval(timer));
  }

  #listen(signal: Deno.Signal, listener: () => void): void {
    try {
      Deno.addSignalListener(signal, listener);
      this.#listeners.push(() => Deno.removeSignalListener(signal, listener));
    } catch {
      // This system has no such signal.
    }
  }
}
