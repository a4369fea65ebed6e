// The one reader of a call to a tool.
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { nameOf } from "../../backends/catalog/value_text.ts";
import { addressOf } from "../../backends/catalog/values.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { isDynamic } from "../syntax/expand.ts";
import type { GrubJob } from "./grub.ts";
import { PROGRAMS } from "./identify.ts";
import type { InputJob } from "./input_file.ts";
import { asOperation, type Job } from "./requests.ts";
import type { Doubt, EfiTool, LateJob } from "./tool.ts";

/** Where a call stands. */
export interface Surroundings {
  /** Names the settings that a doubtful call may have meant. */
  readonly catalog?: Catalog;
  /** The line has not run, so `%1` and `%name%` are still in its words. */
  readonly isWritten?: boolean;
  /** Standard input. It is asked for only if the tool would read it. */
  input?(): Uint8Array | undefined;
}

interface Common<J extends Job> {
  readonly tool: EfiTool<J>;
  /** The words that the tool sees. */
  readonly words: readonly string[];
  /** Its job comes from standard input. */
  readonly hasInput: boolean;
  /** Some of its words are known only when the line runs. */
  readonly isLate: boolean;
  /** It writes, or looks as if it was meant to. */
  readonly mayWrite: boolean;
  readonly doubts: readonly Doubt[];
}

/** A call that the tool carries out, or one that it refuses whatever the machine holds. */
export type ToolCall<J extends Job = Job> =
  | Common<J> & LateJob<J> & { readonly refusal?: undefined }
  | Common<J> & { readonly refusal: FwshError };

/** Says what a tool does with the words after its name. */
export function readCall<J extends Job>(
  tool: EfiTool<J>,
  given: readonly string[],
  { catalog, isWritten = false, input }: Surroundings = {},
): ToolCall<J> {
  const isLateWord = (word: string) => isWritten && isDynamic(word);
  const isSeen = (word: string) => isLateWord(word) || (tool.sees?.(word) ?? true);
  const words = given.filter(isSeen), isLate = words.some(isLateWord);
  const bytes = !isLate && tool.readsInput(words) ? input?.() : undefined;
  const doubts = doubtsAboutDropped(tool, given.filter((word) => !isSeen(word)));
  const common = { tool, words, isLate, hasInput: bytes !== undefined, doubts };
  try {
    const read = isLate ? tool.readLate(words) : whole(tool.read(words, bytes));
    const writes = read.job.writesMore || read.job.requests.some(({ value }) => value !== undefined) ||
      isLate && looksLikeWrite(words);
    const mayWrite = writes && !read.job.directives.has("simulate");
    return { ...common, ...read, mayWrite, doubts: [...doubts, ...doubtsAbout(tool, read.job, catalog)] };
  } catch (error) {
    if (!(error instanceof FwshError)) throw error;
    const mayWrite = (bytes !== undefined || looksLikeWrite(words)) && !words.includes("--check");
    return { ...common, refusal: error, mayWrite };
  }
}

function whole<J extends Job>(job: J): LateJob<J> {
  return { job, operations: job.requests.map(asOperation) };
}

/** An operation with a value, or two bare numbers. */
function looksLikeWrite(words: readonly string[]): boolean {
  const operands = words.filter((word, index) =>
    word[0] !== "-" && !/^-([sni]|-size)$/.test(words[index - 1])
  );
  return operands.some((word) => word.includes("=")) ||
    operands.filter((word) => /^[\d%][^:]*$/.test(word)).length > 1;
}

function doubtsAboutDropped({ title }: EfiTool, dropped: readonly string[]): Doubt[] {
  const hint = "Write VAR:OFFSET=VALUE, without spaces.";
  const message = `${title} ignores ${dropped.join(" ")}`;
  return dropped.length > 0 ? [{ rule: "tool-words", message, hint, word: dropped[0] }] : [];
}

const MAX_OWNERS = 8;

function doubtsAbout({ title }: EfiTool, job: InputJob & GrubJob, catalog: Catalog | undefined): Doubt[] {
  if (job.orderDoubt) return [job.orderDoubt];
  if (!job.assumesVariable) return [];
  const address = job.requests.at(0)?.address;
  const owners = (catalog?.settings ?? [])
    .filter(({ offset, store }) => offset === address?.offset && store?.name && store.name !== address.name)
    .flatMap((setting) => {
      const place = addressOf(catalog!, setting);
      return place ? [`${place} is ${nameOf(setting)}`] : [];
    });
  const others = owners.length > 0 ? ` (${owners.slice(0, MAX_OWNERS).join(", ")})` : "";
  return [{
    rule: "grub-no-variable",
    message: `${title} names no variable${address ? `, and assumes ${address.name}` : ""}${others}`,
    hint: "Use setup_var_cv VAR OFFSET SIZE VALUE.",
  }];
}

/** Whether a call that one version of setup_var.efi refuses is right for the other. */
export function fitsOtherVersion({ tool, words }: ToolCall): boolean {
  const other = tool.version && PROGRAMS.find(({ version }) => version && version !== tool.version);
  return !!other && !readCall(other, words, { isWritten: true }).refusal;
}

/** A doubt as one warning. */
export function doubtText({ message, hint }: Doubt): string {
  return `${message}. ${hint}`;
}
