// SetVariable() as EDK2 firmware judges it (UEFI 2.10, 3.3 and 8.2), ahead of fwsh's own safety rules.
import { equalBytes } from "../../../backends/common/bytes.ts";
import { Status } from "../../../backends/common/errors.ts";
import { GLOBAL_GUID } from "../../../backends/common/guid.ts";
import type { Permissions } from "../../../backends/variables/rules.ts";
import { splitNodes } from "../../../backends/variables/standard/device_path.ts";
import { parseLoadOption } from "../../../backends/variables/standard/load_option.ts";
import { Attribute, USUAL_ATTRIBUTES, type Variable } from "../../../backends/variables/store.ts";
import type { Shell } from "../../runtime/shell.ts";

export const VISIBLE = Attribute.BootService | Attribute.Runtime;
const SIGNED = Attribute.Authenticated | Attribute.TimeAuthenticated | Attribute.EnhancedAuthenticated;

/** Keys, revocation lists and hardware error records: no plain write makes one. */
const RESERVED_GUIDS = ["d719b2cb-3d3a-4596-a3bc-dad00e67656f", "414e6bdd-e47b-47cc-b244-bb61020cf516"];
const READ_ONLY_GLOBALS = /^(SetupMode|SecureBoot|SignatureSupport|VendorKeys|(KEK|PK|db[xt]?)Default)$/;

type Validity = (data: Uint8Array) => boolean;
const sized = (size: number): Validity => (data) => data.length === size;
const isText: Validity = (data) => data.includes(0);
const isDevicePath: Validity = (data) => splitNodes(data) !== undefined;
const isLoadOption: Validity = (data) => isDevicePath(parseLoadOption(data)?.devicePath ?? new Uint8Array());

/** The names that the global GUID takes, with their attributes and the shape of their data. */
const GLOBALS: [name: RegExp, attributes: number, check: Validity][] = [
  [/^(Platform)?Lang$/, USUAL_ATTRIBUTES, isText],
  [/^(Platform)?LangCodes$/, VISIBLE, isText],
  [/^(Timeout|BootNext|HwErrRecSupport)$/, USUAL_ATTRIBUTES, sized(2)],
  [/^BootCurrent$/, VISIBLE, sized(2)],
  [/^BootOptionSupport$/, VISIBLE, sized(4)],
  [/^OsIndications$/, USUAL_ATTRIBUTES, sized(8)],
  [/^OsIndicationsSupported$/, VISIBLE, sized(8)],
  [/^(ConIn|ConOut|ErrOut)$/, USUAL_ATTRIBUTES, isDevicePath],
  [/^(ConIn|ConOut|ErrOut)Dev$/, VISIBLE, isDevicePath],
  [/^(Boot|Driver|SysPrep)Order$/, USUAL_ATTRIBUTES, (data) => data.length % 2 === 0],
  [/^(Boot|Driver|SysPrep)[0-9A-F]{4}$/, USUAL_ATTRIBUTES, isLoadOption],
  [/^PlatformRecovery[0-9A-F]{4}$/, VISIBLE, isLoadOption],
  [/^Key[0-9A-F]{4}$/, USUAL_ATTRIBUTES, (data) => [10, 14, 18, 22].includes(data.length)],
];

/** Stages a variable, or without data its deletion, and gives the firmware's status. A safety rule throws. */
export function setVariable(
  shell: Shell,
  variable: Variable,
  allowed?: Pick<Permissions, "reshapesBoot">,
): number {
  const { name, guid, attributes, data } = variable;
  const old = shell.stage.read(variable);
  const deletes = data.length === 0 || !(attributes & VISIBLE);
  const refusal = refuse(variable, old, deletes);
  // A rehearsal goes on as the real shell does, but a real machine must not be left with half a batch.
  if (refusal && refusal !== Status.NotFound && shell.stage.store.isReal) {
    shell.fail(`a write to ${name} was refused`);
  }
  if (refusal) return refusal;
  if (deletes || !old || !equalBytes(old.data, data)) {
    shell.setVariables([{ id: { name, guid }, after: deletes ? undefined : variable }], allowed);
  }
  return Status.Success;
}

function refuse(variable: Variable, old: Variable | undefined, deletes: boolean): number {
  const { name, guid, attributes, data } = variable;
  if (name === "" || (attributes & VISIBLE) === Attribute.Runtime) return Status.InvalidParameter;
  if (attributes === Attribute.NonVolatile) return Status.InvalidParameter;
  if ((attributes | (old?.attributes ?? 0)) & SIGNED) return Status.SecurityViolation;
  if (guid === GLOBAL_GUID && READ_ONLY_GLOBALS.test(name)) return Status.WriteProtected;
  if (old && attributes !== 0 && attributes !== old.attributes) return Status.InvalidParameter;
  if (deletes) return old ? Status.Success : Status.NotFound;
  if (RESERVED_GUIDS.includes(guid)) return Status.InvalidParameter;
  if (guid !== GLOBAL_GUID) return Status.Success;
  const rule = GLOBALS.find(([pattern]) => pattern.test(name));
  // Some vendors keep names of their own under the global GUID, and their firmware takes those.
  const isAllowed = rule ? attributes === rule[1] && rule[2](data) : old !== undefined;
  return isAllowed ? Status.Success : Status.InvalidParameter;
}
