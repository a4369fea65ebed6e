import { FwshError, Status } from "../../backends/common/errors.ts";
import { encodeLatin1, encodeUtf16 } from "../../backends/common/text.ts";
import type { Volumes } from "../../backends/volume/volumes.ts";
import { type Redirection, redirectionConflict } from "../syntax/redirection.ts";
import { type Environment, MAX_VALUE_LENGTH } from "./environment.ts";
import type { Sink, Streams } from "./output.ts";
import type { Runtime } from "./runtime.ts";

/** What may gather in one pipe. */
const MAX_PIPE_LENGTH = 64 * 1024 * 1024;

const BYTE_ORDER_MARK = "\uFEFF";
const FLUSH_LENGTH = 65536;

/** A redirection that the real shell refuses too. It stops only the running script. */
export class RedirectionError extends FwshError {}

interface OpenSink extends Sink {
  close(): void;
}

/** Runs a command with its redirections. Throws a {@link RedirectionError} before running it if one fails. */
export async function redirected<T>(
  runtime: Runtime,
  command: string,
  redirections: readonly Redirection[],
  work: () => T | Promise<T>,
): Promise<T> {
  refuseConflicts(runtime, command, redirections);
  const [error, out, input] = (["error", "out", "in"] as const)
    .map((stream) => redirections.find((redirection) => redirection.stream === stream));
  // Built-in commands print their errors on standard output, so this stream only ever gets its mark.
  if (error) openSink(runtime, error).close();
  const sink = out && openSink(runtime, out);
  if (out && out.form !== "variable" && !isNull(out.operand)) runtime.undoLog.reachedOutside();
  try {
    const streams: Streams = {
      ...sink && { output: sink },
      ...input && { input: { bytes: readInput(runtime, input), form: input.form } },
    };
    return await runtime.output.using(streams, work);
  } finally {
    sink?.close();
  }
}

/** Runs a command and returns what it printed, with CRLF. */
export async function captured(runtime: Runtime, streams: Streams, work: () => unknown): Promise<string> {
  const gathered = gather("The pipe", MAX_PIPE_LENGTH);
  await runtime.output.using({ ...streams, output: gathered }, work);
  return gathered.text;
}

/** Runs the right side of a pipe. */
export function piped<T>(runtime: Runtime, bytes: Uint8Array, work: () => Promise<T>): Promise<T> {
  return runtime.output.using({ input: { bytes, form: "wide" }, pipesIn: true }, work);
}

/** Text as the next command in a pipe reads it. */
export function pipedBytes(text: string, isNarrow: boolean): Uint8Array {
  return isNarrow ? encodeLatin1(text) : encodeUtf16(BYTE_ORDER_MARK + text);
}

function gather(what: string, limit: number): Sink & { text: string } {
  return {
    text: "",
    write(text) {
      this.text += text;
      if (this.text.length <= limit) return;
      throw new FwshError(`${what} would hold more than the limit of ${limit} characters`, {
        status: Status.OutOfResources,
        hint: "Look for an endless loop, or redirect to a file.",
      });
    },
  };
}

function refuseConflicts(runtime: Runtime, command: string, all: readonly Redirection[]): void {
  const conflict = redirectionConflict(command, all, runtime.output.streams);
  if (conflict) throw new RedirectionError(conflict.message, { status: conflict.status });
  for (const one of all.filter(({ stream }) => stream !== "in")) {
    const refuse = (reason: string) => {
      throw new RedirectionError(`Cannot redirect with ${one.operator}: ${reason}`);
    };
    const isVariable = one.form === "variable";
    if (isVariable && !runtime.environment.isVolatile(one.operand)) {
      refuse(`${one.operand} was set without -v`);
    }
    const existing = !isVariable && one.appends ? runtime.volumes.open(one.operand) : undefined;
    if (existing && !existing.isFolder && isWide(runtime.volumes, one.operand) !== (one.form === "wide")) {
      refuse(`${one.operand} is in the other encoding`);
    }
  }
}

function isWide(volumes: Volumes, path: string): boolean {
  const [first, second] = volumes.read(path);
  return first === 0xFF && second === 0xFE;
}

function isNull(target: string): boolean {
  return /^null?$/i.test(target);
}

function openSink(runtime: Runtime, redirection: Redirection): OpenSink {
  if (redirection.form === "variable") return variableSink(runtime.environment, redirection);
  if (isNull(redirection.operand)) return { write() {}, close() {} };
  try {
    return fileSink(runtime.volumes, redirection);
  } catch (error) {
    if (!(error instanceof FwshError) || error instanceof RedirectionError) throw error;
    const status = redirection.stream === "error" ? error.status : Status.InvalidParameter;
    throw new RedirectionError(error.message, { status, hint: error.hint });
  }
}

/** The variables that a `>v` emptied without printing: they still expand to the old value, but `>>v` starts afresh. */
const emptied = new WeakMap<Environment, Map<string, string | undefined>>();

function variableSink(environment: Environment, { operand, appends }: Redirection): OpenSink {
  const stale = emptied.getOrInsert(environment, new Map());
  const old = environment.get(operand);
  const gathered = gather(`%${operand}%`, MAX_VALUE_LENGTH);
  if (appends && stale.get(operand) !== old) gathered.text = old ?? "";
  return {
    isCapture: true,
    write: (text) => gathered.write(text),
    close() {
      if (gathered.text === "") return void stale.set(operand, old);
      stale.delete(operand);
      environment.set(operand, gathered.text.replace(/\r\n$/, ""), true);
    },
  };
}

function fileSink(volumes: Volumes, { operand, form, appends, stream }: Redirection): OpenSink {
  const { drive, path } = volumes.locate(operand);
  const full = drive.name + path;
  const encode = form === "wide" ? encodeUtf16 : encodeLatin1;
  const folder = full.replace(/\\[^\\]*$/, "");
  if (folder !== drive.name && !volumes.open(folder)) volumes.makeFolder(folder);
  const old = volumes.open(full);
  if (old?.isFolder && (appends || volumes.list(full).length > 0)) {
    throw new RedirectionError(`Cannot write ${full}: it is a folder`, { status: Status.AccessDenied });
  }
  // The shell deletes the file first, so it takes the name as typed. Only bytes set its archive attribute.
  if (old && !appends && (old.isFolder || !full.endsWith(old.name))) volumes.remove(full);
  const isNew = !appends || !old;
  drive.put(path, new Uint8Array(), isNew ? "write" : "append");
  drive.setAttributes(path, 0);
  const isMarked = isNew && form === "wide" && !(appends && stream === "error");
  if (isMarked) drive.put(path, encode(BYTE_ORDER_MARK), "append");
  let pending = "";
  const flush = () => {
    const bytes = encode(pending);
    pending = "";
    if (bytes.length > 0) drive.put(path, bytes, "append");
  };
  return {
    write(text) {
      pending += text;
      if (pending.length > FLUSH_LENGTH) flush();
    },
    close: flush,
  };
}

function readInput(runtime: Runtime, { form, operand }: Redirection): Uint8Array {
  if (form === "variable") {
    const value = runtime.environment.get(operand);
    if (value === undefined) throw new RedirectionError(`Cannot read %${operand}%: it is not defined`);
    return pipedBytes(value, false);
  }
  if (isNull(operand)) return new Uint8Array();
  try {
    return runtime.volumes.read(operand);
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    throw new RedirectionError(error.message, { status: error.status, hint: error.hint });
  }
}
