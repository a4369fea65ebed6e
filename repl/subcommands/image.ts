import { FwshError, Status } from "../../backends/common/errors.ts";
import { count, oneLine } from "../../backends/common/text.ts";
import { baseNameOf, readHostFile, statIfPresent } from "../../backends/host/files.ts";
import type { ImageNode } from "../../backends/image/node.ts";
import { splitPackagePath } from "../../backends/image/package_path.ts";
import type { Invocation, Subcommand } from "./subcommand.ts";

const subcommand: Subcommand = {
  name: "image",
  usage: "image FILE [--forms | --all]\nimage FILE --extract MODULE [-o FILE]",
  summary: "Shows what a firmware image holds, or extracts one module.",
  help: "FILE is a flash dump, a capsule, a vendor's updater or archive, or one module. It is only read. " +
    "Modules that hold setup forms are marked with *, and problems with !.",
  options: {
    forms: { summary: "Lists only what holds forms or variables, or has a problem." },
    all: { summary: "Lists every section of every module too." },
    extract: { value: "MODULE", short: "x", summary: "Saves the part with this name, GUID or number." },
    output: {
      value: "FILE",
      short: "o",
      summary: "Where to save it. A name in .efi saves just the program.",
    },
  },
  async run(invocation) {
    const { operands } = invocation;
    if (operands.length !== 1) {
      throw new FwshError(`fwsh image takes one file, and got ${operands.length}`, {
        hint: "fwsh image bios.bin",
      });
    }
    const reference = invocation.value("extract");
    if (reference === undefined && invocation.has("output")) {
      throw new FwshError("--output needs --extract", {
        hint: "fwsh image bios.bin --extract Setup -o Setup.ffs",
      });
    }
    const { unpackImage } = await import("../../backends/image/unpack.ts");
    const progress = (message: string | undefined) => invocation.progress(message);
    const { file, member } = splitPackagePath(operands[0]);
    const whole = await unpackImage(baseNameOf(file), readHostFile(file), { progress, member });
    const root = member ? (await import("../../backends/image/bioses.ts")).memberOf(whole, member) : whole;
    return reference === undefined ? list(invocation, root) : extract(invocation, root, file, reference);
  },
};

export default subcommand;

async function list(invocation: Invocation, root: ImageNode): Promise<number> {
  const [{ formsByModule }, { listImage }, { diagnose, isUefiProgram }, { biosesIn, choiceHint }] =
    await Promise.all([
      import("../../backends/image/hii/modules.ts"),
      import("../../backends/image/listing.ts"),
      import("../../backends/image/diagnose.ts"),
      import("../../backends/image/bioses.ts"),
    ]);
  const forms = formsByModule(root);
  const everything = listImage(root, forms, "all");
  const isFirmware = forms.size > 0 || isUefiProgram(root.body) ||
    everything.some(({ part }) => ["volume", "file", "section", "store"].includes(part));
  if (everything.length > 1 || isFirmware) {
    const detail = invocation.has("all") ? "all" : invocation.has("forms") ? "forms" : "modules";
    for (const row of listImage(root, forms, detail, invocation.value("language"))) {
      invocation.report({ kind: "record", ...row });
    }
  }
  if (!isFirmware) throw diagnose(root);

  const damaged = everything.filter(({ damage }) => damage);
  if (damaged.length > 0) {
    throw new FwshError(
      `${root.name} is damaged in ${count(damaged.length, "place")}, first: ${damaged[0].damage}`,
      {
        status: Status.VolumeCorrupted,
        hint: "Download or dump it again. --catalog and --extract still reach what is sound.",
      },
    );
  }
  const bioses = biosesIn(root, forms);
  const message = bioses.length > 1
    ? `It holds ${bioses.length} BIOSes. ${choiceHint(invocation.operands[0], bioses)}`
    : forms.size > 0
    ? `Forms in ${count(forms.size, "module")}. To list their settings: fwsh catalog FILE`
    : diagnose(root).message;
  invocation.report({ kind: "note", severity: "note", message });
  return 0;
}

async function extract(
  invocation: Invocation,
  root: ImageNode,
  input: string,
  reference: string,
): Promise<number> {
  const { executableOf, findPart, standaloneOf } = await import("../../backends/image/extract.ts");
  const node = findPart(root, reference);
  const title = oneLine(node.name ?? node.guid ?? `part-${node.id}`);
  const whole = standaloneOf(node);
  const chosen = invocation.value("output");
  const path = chosen ??
    fileNameOf(node.name ?? title, whole.extension);
  const wantsProgram = /\.efi$/i.test(chosen ?? "") && (node.kind === "file" || node.kind === "section");
  const bytes = wantsProgram ? executableOf(node) : whole.bytes;
  if (!bytes?.length) {
    const reason = node.damage ?? node.unsupported ?? (wantsProgram ? "it holds no program" : "it is empty");
    throw new FwshError(`Cannot extract ${title}: ${reason}`, {
      status: Status.NotFound,
      hint: wantsProgram ? "Give -o a name that does not end in .efi to save it whole." : undefined,
    });
  }
  refuseToReplace(path, input, chosen !== undefined);
  const written = !invocation.has("check");
  if (written) {
    const { writeHostOutputs } = await import("../output_files.ts");
    writeHostOutputs(invocation, "-o", new Map([[path, bytes]]));
  }
  if (node.damage) {
    invocation.report({ kind: "note", severity: "warning", message: `${title}: ${node.damage}` });
  }
  const text = `${written ? "Saved" : "Would save"} ${title} as ${oneLine(path)} (${
    count(bytes.length, "byte")
  })`;
  invocation.report({ kind: "record", text, id: node.id, path, size: bytes.length, written });
  return 0;
}

/** A name from an image cannot choose a folder or hide the file. */
function fileNameOf(title: string, extension: string): string {
  return (title.replace(/^.*[\\/]/, "").replace(/[^\w.+-]+/g, "_").replace(/^[.-]+/, "").slice(0, 100) ||
    "part") + extension;
}

function refuseToReplace(path: string, input: string, isChosen: boolean): void {
  const existing = statIfPresent(path);
  if (!existing) return;
  const isInput = existing.isFile && statIfPresent(input)?.isFile &&
    Deno.realPathSync(path) === Deno.realPathSync(input);
  if (isChosen && !isInput) return;
  throw new FwshError(`Cannot save ${path}: ${isInput ? "it is the image itself" : "it exists"}`, {
    status: Status.AccessDenied,
    hint: "Name another file with -o.",
  });
}
