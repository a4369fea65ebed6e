// Makes a stick, or brings one up to date.
import { type Architecture, efiProgramOf, isEfiApplication } from "../../backends/boot/efi_program.ts";
import { type Files, merged } from "../../backends/boot/files.ts";
import { fwshEfi } from "../../backends/boot/fwsh_efi.ts";
import { inTheWay, isImageName, openMedium } from "../../backends/boot/medium.ts";
import {
  bootPathOf,
  installedShell,
  readShell,
  shellHint,
  startsOnlyFromRoot,
  type UefiShell,
} from "../../backends/boot/uefi_shell.ts";
import type { Catalog } from "../../backends/catalog/catalog.ts";
import { FwshError, Status } from "../../backends/common/errors.ts";
import { count } from "../../backends/common/text.ts";
import { isFile } from "../../backends/host/files.ts";
import { readHeader } from "../generated/header.ts";
import { refuseToShip } from "../session/check.ts";
import { loadScript } from "../syntax/script.ts";
import { shellScriptsIn } from "./companions.ts";
import { menuFiles, whyNeedsShell } from "./menu.ts";
import type { Payload } from "./payload.ts";
import { OldStick, type Update } from "./stick_update.ts";
import { targetOfTool } from "./tools.ts";

export interface StickOptions {
  /** A folder, or an image if it ends in `.img`. */
  destination: string;
  /** Prepares the script for a machine of that kind. Left out for a stick that captures. */
  payload?(architecture: Architecture): Promise<Payload>;
  /** The script's arguments, as the shell's words. */
  args: readonly string[];
  /** The host path of a shell, or false for none. If left out: the stick's own, the installed one, or none. */
  shell?: string | false;
  /** Whether it waits for a person. */
  waits: boolean;
  /** The names to take along. */
  catalog: Catalog;
  /** Ships a script in which `check` finds an error, and replaces a tool by one of another version. */
  force: boolean;
  /** Only works out what would be written. */
  isDryRun: boolean;
}

export interface Stick extends Pick<Update, "listing" | "kept"> {
  readonly isUpdate: boolean;
  /** Where its UEFI Shell came from; undefined if it starts fwsh.efi. */
  readonly shellSource: string | undefined;
  /** What its screen will announce. */
  readonly changes: string[];
  readonly warnings: string[];
}

const ARCHITECTURES = ["x64", "aa64"] as const;

export async function makeStick(options: StickOptions): Promise<Stick> {
  const { destination, args, waits, catalog } = options;
  const medium = await openMedium(destination), old = new OldStick(medium);
  // An image that fwsh did not make may be all that is left of some disk.
  if (isImageName(destination) && isFile(destination) && !old.isOurs) {
    throw inTheWay(destination, [destination]);
  }
  const { shell, architecture } = await chooseShell(old, options);
  const payload = await options.payload?.(architecture);
  const warnings = payload ? await vet(payload, shell !== undefined, options) : [];
  const carried = merged(
    new Map([["fwsh.efi", fwshEfi(architecture)]]),
    payload ? besideOldTools(payload, old, options) : new Map(),
  );
  const menu = await menuFiles({
    files: merged(old.menuFiles(), carried),
    launch: payload && { script: payload.script, args },
    start: !payload ? "capture" : waits ? "menu" : "run",
    hasShell: shell !== undefined,
    identity: payload?.identity,
    waits,
    catalog,
  });
  const boot = new Map([[bootPathOf({ architecture }), shell?.content ?? fwshEfi(architecture)]]);
  const wanted = new Map(merged(carried, menu.files, boot));
  if (shell && startsOnlyFromRoot(shell.content)) wanted.delete("EFI/BOOT/startup.nsh");
  const { files, obsolete, listing, kept } = old.plan(destination, wanted);
  if (!shell) warnings.push(...strandedScripts(merged(old.menuFiles(), carried)));
  if (!options.isDryRun) await medium.update(files, obsolete);
  return { listing, kept, isUpdate: old.isOurs, shellSource: shell?.source, changes: menu.changes, warnings };
}

/** An update keeps the stick's own shell and its kind of machine, unless the user names another shell. */
async function chooseShell(
  old: OldStick,
  { shell: asked, destination }: StickOptions,
): Promise<{ shell?: UefiShell; architecture: Architecture }> {
  const [own] = ARCHITECTURES.flatMap((architecture) => {
    const path = bootPathOf({ architecture }), content = old.read(path);
    const isOurs = content && isEfiApplication(content) && old.ownerOf(path, content) === "fwsh";
    return isOurs ? [{ ...efiProgramOf(path, content), source: destination }] : [];
  });
  const shell = asked === false
    ? undefined
    : asked !== undefined
    ? await readShell(asked)
    : own && targetOfTool("", own.content) !== "fwsh.efi"
    ? own
    : own?.architecture === "aa64"
    ? undefined
    : await installedShell();
  return { shell, architecture: (shell ?? own)?.architecture ?? "x64" };
}

/** Nobody can debug the script where it is going, so what is sure to fail there is caught here. */
async function vet(
  payload: Payload,
  hasShell: boolean,
  { force, args, shell }: StickOptions,
): Promise<string[]> {
  const script = loadScript(payload.script, payload.files.get(payload.script)!);
  if (!force) await refuseToShip(script, payload.files);
  const reason = hasShell ? undefined : whyNeedsShell(script);
  if (reason !== undefined) {
    const remedy = shell === false ? "Leave out --no-shell." : `No shell was found. ${shellHint()}`;
    throw new FwshError(`${payload.script} needs the UEFI Shell, since ${reason}`, {
      status: shell === false ? Status.Unsupported : Status.NotFound,
      hint:
        `${remedy}\nA script of fixed values for the target fwsh.efi needs none: save FILE -net -target fwsh.efi`,
    });
  }
  const header = readHeader(script);
  if (header?.argumentCount === undefined) return [];
  if (header.argumentCount === 0 && args.length > 0) {
    return [
      `${payload.script} takes no argument, but is given ${
        args.join(" ")
      }. Put an option's value in quotes if it holds spaces.`,
    ];
  }
  return header.argumentCount > args.length
    ? [
      `The stick passes ${
        count(args.length, "argument")
      } to a script that takes more. Usage: ${header.usage}`,
    ]
    : [];
}

/** The stick's other scripts and undo scripts call its tools too, so a tool stays unless one of its kind is given. */
function besideOldTools({ files, standIns }: Payload, old: OldStick, { force }: StickOptions): Files {
  return new Map([...files].filter(([path, content]) => {
    const present = /\.efi$/i.test(path) ? old.read(path) : undefined;
    if (!present) return true;
    const [was, wanted] = [targetOfTool(path, present), targetOfTool(path, content)];
    if (was === wanted || force) return !standIns.includes(path) || was !== wanted;
    throw new FwshError(`The stick's ${path} is for the target ${was}, and this script's is for ${wanted}`, {
      status: Status.AccessDenied,
      hint: "Its other scripts and their undo need the old one. Use another stick, or --target fwsh.efi.",
    });
  }));
}

function strandedScripts(files: Files): string[] {
  return shellScriptsIn(files).filter((script) =>
    !/^startup\.nsh$|-undo\.nsh$/i.test(script.name!) && whyNeedsShell(script)
  )
    .map(({ name }) => `${name}, which is on the stick, needs the UEFI Shell, and the stick now has none.`);
}
