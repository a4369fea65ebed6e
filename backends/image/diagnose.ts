// Says what a file is when it gives no forms.
import { isBinary } from "../catalog/dumps/file.ts";
import { FwshError, Status } from "../common/errors.ts";
import { count, oneLine } from "../common/text.ts";
import { EXECUTABLE_TYPES } from "./containers/sections.ts";
import { findStrings } from "./hii/packages.ts";
import { descendants, hasText, type ImageNode, moduleOf, pathOf, titleOf, uint, usedLength } from "./node.ts";
import { SignatureSet } from "./signatures.ts";

const DUMP = "Or dump the flash chip (flashrom, Intel FPT) and give that.";
const DOWNLOAD = "Give the vendor's BIOS update, a dump of the flash chip, a Setup module or an IFR dump.";
const WHOLE =
  "Give the whole BIOS image. Aptio IV keeps its forms beside the program, so extract the whole Setup file.";
const LEGACY = "A BIOS from before UEFI has neither forms nor UEFI variables, so fwsh cannot work on it.";
const withUtilities = (tool: string) => `Unpack it with ${tool} from platomav/BIOSUtilities. ${DUMP}`;

interface Foreign {
  signature: string;
  what: string;
  hint: string;
}

const FOREIGN = new SignatureSet<Foreign>([
  {
    signature: "Inno Setup Setup Data",
    what: "an Inno Setup installer that fwsh cannot open",
    hint: `Unpack it with innoextract. ${DUMP}`,
  },
  { signature: "$PACK\0\0\0", what: "a Phoenix TDK updater", hint: withUtilities("PhoenixTdkExtract") },
  { signature: "FjSfxBinay", what: "a Fujitsu updater", hint: withUtilities("FujitsuSfxExtract") },
  { signature: "\x16\x04IM4P", what: "an Apple IM4P package", hint: withUtilities("AppleEfiIm4pSplit") },
  { signature: "-lh5-", what: "a legacy Award BIOS", hint: LEGACY },
  { signature: "AMIBIOSC", what: "a legacy AMIBIOS 8", hint: LEGACY },
  {
    signature: "LARCHIVE",
    what: "a coreboot image",
    hint: "coreboot has no forms; its options are set with nvramtool.",
  },
]);

const WINDOWS_SUBSYSTEMS = [2, 3];
/** Compressed and encrypted data come within this of eight bits a byte. */
const RANDOM_BITS = 7.95;

/** What a tree holds in place of forms, and what to try. */
export function diagnose(root: ImageNode): FwshError {
  const nodes = descendants(root);
  const failure = (reason: string, hint: string, status: number = Status.Unsupported) =>
    new FwshError(`No setup forms in ${oneLine(titleOf(root))}: ${oneLine(reason)}`, { status, hint });
  const placed = (node: ImageNode, problem: string) =>
    node.parent ? `${titleOf(moduleOf(node))}: ${problem}` : problem;

  const damaged = nodes.find(({ damage }) => damage);
  if (damaged?.isPastLimit) {
    const hint = "If it is a large package and not damaged, unpack it and give the BIOS file that it holds.";
    return failure(placed(damaged, damaged.damage!), hint, Status.VolumeCorrupted);
  }
  if (damaged) {
    return failure(
      placed(damaged, damaged.damage!),
      "Download or dump it again. fwsh image shows what is left.",
      Status.VolumeCorrupted,
    );
  }
  const closed = nodes.find(({ unsupported, kind }) => unsupported && kind !== "store");
  if (closed) return failure(placed(closed, closed.unsupported!), `fwsh image shows the rest. ${DUMP}`);

  const files = nodes.filter(({ kind }) => kind === "file").length;
  const volumes = nodes.filter(({ kind }) => kind === "volume").length;
  if (files > 0 && volumes > 0) {
    return failure(
      `it has ${count(files, "module")} in ${count(volumes, "volume")}, and none holds any`,
      "It may be only part of a BIOS: one chip of two, a boot block or a partial update. " + DOWNLOAD,
      Status.NotFound,
    );
  }
  if (nodes.some(({ kind }) => kind === "store")) {
    const hint =
      "The forms are in the firmware's code, such as OVMF_CODE.fd. A VM's NVRAM goes with --backend ovmf:FILE.";
    return failure("it holds only variables (NVRAM)", hint, Status.NotFound);
  }
  const languages = new Set(
    nodes.filter(({ children }) => children.length === 0)
      .flatMap(({ body }) => [false, true].flatMap((isFramework) => findStrings(body, isFramework)))
      .map(({ language }) => language),
  );
  if (languages.size > 0 && !nodes.some(({ isArchive }) => isArchive)) {
    return failure(
      `it is a module that has strings (${[...languages].join(", ")}) but no forms`,
      WHOLE,
      Status.NotFound,
    );
  }
  if (
    nodes.some(({ type, kind }) => kind === "file" || EXECUTABLE_TYPES.includes(type)) ||
    isUefiProgram(root.body)
  ) {
    return failure("it is a UEFI module that holds none", WHOLE, Status.NotFound);
  }
  const [what, hint] = describeUnknown(root);
  return failure(`it is ${what}`, hint);
}

/** What a file with no firmware in it seems to be, judged by its largest unopened part. */
function describeUnknown(root: ImageNode): [what: string, hint: string] {
  const largest = descendants(root).filter(({ children }) => children.length === 0)
    .reduce((a, b) => b.body.length > a.body.length ? b : a);
  const [what, hint] = describeBytes(largest.body);
  const wrapper = root.children.find(({ kind }) => kind !== "data");
  if (!wrapper) return [what, hint];
  const name = pathOf(largest);
  const holder = (root.children.length > 1 ? "a program that holds " : "") + article(wrapper.type);
  return [`${holder} whose largest part${name && `, ${name},`} is ${what}`, hint];
}

function article(noun: string): string {
  return `${/^([AEIO]|LZMA|FMP|MSI|NSIS|xz)/.test(noun) ? "an" : "a"} ${noun}`;
}

function describeBytes(bytes: Uint8Array): [what: string, hint: string] {
  if (usedLength(bytes) === 0) {
    return [
      bytes.length > 0 ? "blank" : "empty",
      "A blank dump means that the chip was not read. " + DOWNLOAD,
    ];
  }
  const isProgram = WINDOWS_SUBSYSTEMS.includes(subsystemOf(bytes));
  const foreign = FOREIGN.next(bytes, 0, bytes.length)?.entry;
  if (foreign) return [(isProgram ? "a Windows program that holds " : "") + foreign.what, foreign.hint];
  if (endsInResetVector(bytes)) return ["a legacy BIOS", LEGACY];
  if (hasText(bytes, 0, "$FPT") || hasText(bytes, 16, "$FPT")) return ["Intel ME firmware", DOWNLOAD];
  if (hasText(bytes, 0, "\x55\xAA")) return ["a card's option ROM", DOWNLOAD];
  if (isProgram) {
    return [
      "a Windows program with no firmware in plain sight",
      `Try 7-Zip, or the updater's own option to extract (/writeromfile, /extract). ${DUMP}`,
    ];
  }
  if (!isBinary(bytes)) {
    return ["text, not firmware", "If it is an IFR dump, give it to --catalog, unpacked."];
  }
  if (bitsPerByte(bytes) > RANDOM_BITS) {
    return [
      "encrypted, or compressed in an unknown way",
      `Look for a recovery or DOS version of the update. ${DUMP}`,
    ];
  }
  return ["binary data of no known kind, with no firmware volume", DOWNLOAD];
}

/** A PC starts 16 bytes before the end of its ROM. A legacy BIOS has a far jump into segment F000 there, or nearby. */
function endsInResetVector(bytes: Uint8Array): boolean {
  const jumpsFar = (at: number) => bytes[at] === 0xEA && uint(bytes, at + 3, 2) === 0xF000;
  const start = bytes.length - 16;
  return bytes.length % 0x8000 === 0 && (jumpsFar(start) || (bytes[start] === 0xE9 && jumpsFar(start + 8)));
}

function subsystemOf(bytes: Uint8Array): number {
  const header = uint(bytes, 0x3C, 4);
  return hasText(bytes, 0, "MZ") && hasText(bytes, header, "PE\0\0") ? uint(bytes, header + 92, 2) : 0;
}

export function isUefiProgram(bytes: Uint8Array): boolean {
  const subsystem = subsystemOf(bytes);
  return (subsystem >= 10 && subsystem <= 13) || hasText(bytes, 0, "VZ");
}

function bitsPerByte(bytes: Uint8Array): number {
  const sample = bytes.subarray(bytes.length >> 2, (bytes.length >> 2) + 0x40000);
  const counts = new Uint32Array(256);
  for (const byte of sample) counts[byte]++;
  return Array.from(counts, (times) => times / sample.length)
    .reduce((bits, share) => share > 0 ? bits - share * Math.log2(share) : bits, 0);
}
