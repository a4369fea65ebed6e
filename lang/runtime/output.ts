import type { Redirection } from "../syntax/redirection.ts";
import type { ResultEvent, SessionEvent } from "./events.ts";
import { withoutRemark } from "./values.ts";

/** Where redirected output goes. It gets text as the console would, with CRLF. */
export interface Sink {
  write(text: string): void;
  /** A capture leaves remarks out, so that it can be compared and run. */
  readonly isCapture?: boolean;
}

/** A command's standard streams. Those that a line does not redirect are its caller's. */
export interface Streams {
  /** Shared with called scripts, so that what one command has read is gone for the next. */
  readonly input?: { bytes: Uint8Array; readonly form: Redirection["form"] };
  readonly output?: Sink;
  /** The shell refuses to redirect a stream that a pipe holds. */
  readonly pipesIn?: boolean;
  readonly pipesOut?: boolean;
}

/** Sends results to the host, or to wherever they are redirected. */
export class Output {
  streams: Streams = {};
  readonly #onEvent: (event: SessionEvent) => void;

  constructor(onEvent: (event: SessionEvent) => void) {
    this.#onEvent = onEvent;
  }

  emit(event: ResultEvent): void {
    const sink = this.streams.output;
    if (!sink) return this.#onEvent(event);
    const text = event.kind === "output"
      ? event.text
      : `${sink.isCapture ? withoutRemark(event) : event.text}\n`;
    sink.write(text.replace(/\r?\n/g, "\r\n"));
  }

  async using<T>(streams: Streams, work: () => T | Promise<T>): Promise<T> {
    const outer = this.streams;
    this.streams = { ...outer, ...streams };
    try {
      return await work();
    } finally {
      this.streams = outer;
    }
  }
}
