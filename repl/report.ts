import { errorCode, hostError } from "../backends/common/errors.ts";
import { oneLine } from "../backends/common/text.ts";
import { environmentValue } from "../backends/host/directories.ts";
import { writeAll } from "../backends/host/files.ts";
import { errorEvent, type SessionEvent } from "../lang/runtime/events.ts";
import { renderJson, renderRemark, renderResult } from "./render.ts";

const BUFFER_LENGTH = 65536;

/** A short run writes at once: the first timer costs more than all its writes. */
const UNBUFFERED_PRINTS = 200;

/** The process's two output streams. A closed pipe or a full disk silences one; the work goes on. */
export class Reporter {
  usesJson = false;
  /** Called when nobody reads the output any more. */
  onClosed: (() => void) | undefined;
  readonly #encoder = new TextEncoder();
  readonly #isTerminal = Deno.stdout.isTerminal();
  readonly #errorsAreTerminal = Deno.stderr.isTerminal();
  #pending = "";
  #prints = 0;
  #isFlushDue = false;
  #failure: unknown;
  #showsProgress = false;

  report(event: SessionEvent): void {
    if (event.kind === "note" || event.kind === "error") {
      if (this.usesJson && event.kind === "error") this.#print(renderJson(event));
      else this.#remark(renderRemark(event, this.#errorsAreTerminal && allowsColour()));
    } else if (this.usesJson) this.#print(renderJson(event));
    else if (event.kind !== "summary") {
      this.#print(renderResult(event, this.#isTerminal && allowsColour()), event.kind === "output");
    }
  }

  /** One line on a terminal's standard error, which the next replaces. */
  progress(message: string | undefined): void {
    if (!this.#errorsAreTerminal || !message && !this.#showsProgress || environmentValue("TERM") === "dumb") {
      return;
    }
    this.flush();
    const width = (Deno.consoleSize().columns || 80) - 1;
    this.#writeError(`\r\x1b[K${oneLine(message ?? "").slice(0, width)}`);
    this.#showsProgress = message !== undefined;
  }

  flush(): void {
    const text = this.#pending;
    this.#pending = "";
    if (text !== "") this.#writeOutput(this.#encoder.encode(text));
  }

  /** Bytes that must reach standard output as they are. */
  printBytes(bytes: Uint8Array): void {
    this.progress(undefined);
    this.flush();
    this.#writeOutput(bytes);
  }

  #writeOutput(bytes: Uint8Array): void {
    if (this.#failure) return;
    try {
      writeAll(Deno.stdout, bytes);
    } catch (error) {
      this.#failure = error;
      this.onClosed?.();
    }
  }

  /** Returns the exit code, which a failure to write the results raises. */
  close(code: number): number {
    this.progress(undefined);
    this.flush();
    if (!this.#failure || errorCode(this.#failure) === "EPIPE") return code;
    const error = hostError("write to", "standard output", this.#failure);
    this.#remark(renderRemark(errorEvent(error), false));
    return code || error.status;
  }

  /** `mayWait` is for a script's output, which may be the last thing printed before a long pause. */
  #print(text: string, mayWait = false): void {
    if (this.#showsProgress) this.progress(undefined);
    this.#pending += text;
    if (this.#isTerminal || ++this.#prints <= UNBUFFERED_PRINTS || this.#pending.length > BUFFER_LENGTH) {
      return this.flush();
    }
    if (this.#isFlushDue || !mayWait) return;
    this.#isFlushDue = true;
    setTimeout(() => {
      this.#isFlushDue = false;
      this.flush();
    });
  }

  #remark(text: string): void {
    this.progress(undefined);
    this.flush();
    this.#writeError(text);
  }

  #writeError(text: string): void {
    try {
      writeAll(Deno.stderr, this.#encoder.encode(text));
    } catch {
      // There is nowhere left to say it.
    }
  }
}

function allowsColour(): boolean {
  return !Deno.noColor && environmentValue("TERM") !== "dumb";
}
