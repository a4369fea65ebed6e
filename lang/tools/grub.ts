// The commands of GRUB's setup_var module, and of its fork, whose setup_var also takes a variable's name.
import { formatAddress } from "../../backends/common/address.ts";
import { FwshError } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import { readAddress } from "../syntax/operation.ts";
import { unquote } from "../syntax/words.ts";
import { asOperation, emptyJob, type Job, type Request, ValueError } from "./requests.ts";
import type { EfiTool } from "./tool.ts";

export interface GrubForm {
  /** The variable that it assumes; undefined if the first word names one. */
  readonly variable?: string;
  readonly hasSize?: boolean;
  /** Variables shorter than this are passed over. */
  readonly dummySize?: number;
  readonly summary: string;
}

export interface GrubJob extends Job {
  /** The call named no variable. */
  readonly assumesVariable?: boolean;
}

export interface GrubCommand extends EfiTool<GrubJob> {
  readonly form: GrubForm;
  /** One line a form. */
  readonly usage: string;
}

const FORMS: Readonly<Record<string, GrubForm>> = {
  setup_var: { variable: "Setup", summary: "one byte of Setup, or of the variable that it names" },
  setup_var2: { variable: "Custom", summary: "one byte of Custom" },
  setup_var_3: { variable: "Setup", dummySize: 0x10, summary: "one byte of Setup, passing over dummies" },
  setup_var_vs: { variable: "Setup", hasSize: true, summary: "a value in Setup" },
  setup_var_cv: { hasSize: true, summary: "a value in any variable" },
};

const HEX = /^(0x)?[\da-f]+$/i;

function usageOf(name: string, { variable, hasSize }: Omit<GrubForm, "summary"> = FORMS[name]): string {
  return `${name} ${variable ? "" : "VAR "}OFFSET ${hasSize ? "[SIZE [VALUE]]" : "[VALUE]"}`;
}

/** The UEFI Shell finds setup_var.efi under the name of GRUB's command, so the words decide. */
export function isGrubCall(name: string, words: readonly string[]): boolean {
  return name !== "setup_var" ||
    words.length > 0 && !words.some((word) => word.includes(":") || word.startsWith("-"));
}

/** Whether a call starts with a variable's name. Of two words, one that can be hex is an offset. */
function namesVariable(words: readonly string[]): boolean {
  return words.length > 1 && /^[A-Za-z_]/.test(words[0]) && (words.length > 2 || !HEX.test(words[0]));
}

/** Every number is hex, with or without `0x`. */
function readRequest(name: string, form: Omit<GrubForm, "summary">, words: readonly string[]): Request {
  const { variable, hasSize } = form;
  const numbers = variable ? words : words.slice(1);
  const hint = `Usage: ${usageOf(name, form)}, all in hex.`;
  if (numbers.length < 1 || numbers.length > (hasSize ? 3 : 2)) {
    throw new FwshError(`Wrong number of words for ${name}`, { hint });
  }
  const odd = numbers.find((word) => !HEX.test(word));
  if (odd !== undefined) throw new FwshError(`${odd || '""'} is not a hex number`, { hint });
  const [offset, ...rest] = numbers.map((word) => word.replace(/^(0x)?/i, "0x"));
  const [size, value] = hasSize ? rest : [undefined, rest[0]];
  const text = { kind: "address", raw: offset, start: 0, name: variable ?? words[0], offset } as const;
  if (size !== undefined && (Number(size) < 1 || Number(size) > 8)) {
    throw new FwshError(`The size is ${size}, but must be 1 to 8 bytes`, {
      hint: `The value comes after it. ${hint}`,
    });
  }
  const address = readAddress({ ...text, size });
  if (value === undefined) return { address };
  if (BigInt(value) >> BigInt(8 * address.size) === 0n) return { address, value: BigInt(value) };
  throw new ValueError(
    `${value} does not fit ${count(address.size, "byte")}: GRUB would cut it short in silence`,
    `Give the size, with ${hasSize ? usageOf(name) : usageOf("setup_var_cv")}, or a smaller value.`,
  );
}

function read(name: string, quoted: readonly string[]): GrubJob {
  const words = quoted.map(unquote), form = FORMS[name];
  if (!form.variable || !namesVariable(words)) {
    return { ...emptyJob(), requests: [readRequest(name, form, words)], assumesVariable: !!form.variable };
  }
  const request = readRequest(name, { hasSize: form.hasSize }, words);
  if (name === "setup_var") return { ...emptyJob(), requests: [request] };
  throw new FwshError(
    `${name} takes no variable's name, so it cannot reach ${formatAddress(request.address)}`,
    {
      hint: `Write the operation itself: ${asOperation(request)}`,
    },
  );
}

export const GRUB_COMMANDS: readonly GrubCommand[] = Object.entries(FORMS).map(([name, form]) => ({
  title: name,
  command: name,
  form,
  usage: usageOf(name) + (name === "setup_var" ? `\n${usageOf(name, {})}` : ""),
  readsInput: () => false,
  read: (words) => read(name, words),
  // Bare hex cannot be told from a decimal once it is in an operation.
  readLate: (words) => ({
    job: { ...emptyJob(), assumesVariable: !!form.variable && !namesVariable(words) },
  }),
}));
