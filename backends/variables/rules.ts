import { FwshError, Status } from "../common/errors.ts";
import { GLOBAL_GUID } from "../common/guid.ts";
import { sameContent } from "./stage.ts";
import { Attribute, type Change, isAttribute, type VariableId, type VariableStore } from "./store.ts";

const AUTHENTICATED = Attribute.Authenticated | Attribute.TimeAuthenticated | Attribute.EnhancedAuthenticated;

/** UEFI 2.10, 3.3 and 32.6.1: the keys, their defaults, and the modes that follow from them. */
const SECURE_BOOT: Readonly<Record<string, RegExp>> = {
  [GLOBAL_GUID]: /^(PK|KEK|(PK|KEK|db[xtr]?)Default|SecureBoot|(Setup|Audit|Deployed)Mode|VendorKeys)$/,
  "d719b2cb-3d3a-4596-a3bc-dad00e67656f": /^db[xtr]?$/,
};

/** What the user allowed or asked for. */
export interface Permissions {
  readonly force?: boolean;
  /** `--check`: nothing will be stored, so a variable that cannot be written can still be compared. */
  readonly onlyCompares?: boolean;
  /** The writer knows the boot manager's formats, so it may create, resize and delete those variables. */
  readonly reshapesBoot?: boolean;
}

/** Whether a variable is a boot entry, or says which entries are tried. */
export function concernsEntries({ name, guid }: VariableId): boolean {
  return guid === GLOBAL_GUID && /^Boot(Order|Next|[0-9A-F]{4})$/.test(name);
}

/** Whether a variable is one of the boot manager's that come and go, or change their size, in ordinary use. */
export function isBootVariable(id: VariableId): boolean {
  return concernsEntries(id) ||
    id.guid === GLOBAL_GUID && /^(Timeout|OsIndications|PlatformLang)$/.test(id.name);
}

/** Throws where a safety rule forbids a change, and otherwise returns the warnings that it earns. */
export function vetChange(store: VariableStore, change: Change, permissions: Permissions): string[] {
  const { before, after } = change;
  if (!before && !after) return [];
  try {
    return [
      ...vetWrite(store, change, permissions),
      ...store.caveat && !permissions.onlyCompares ? [store.caveat] : [],
    ];
  } catch (error) {
    if (!permissions.onlyCompares || !(error instanceof FwshError) || error instanceof NeedsForce) {
      throw error;
    }
    return sameContent(before, after) ? [] : [`${error.message}. It is only compared.`];
  }
}

class NeedsForce extends FwshError {}

function vetWrite(store: VariableStore, change: Change, { force, reshapesBoot }: Permissions): string[] {
  const { id, before, after } = change;
  // Its setting has rules of its own.
  if (isAttribute(id)) return [];
  if (SECURE_BOOT[id.guid]?.test(id.name)) throw readOnly(id, "it belongs to Secure Boot");
  if (((before?.attributes ?? 0) | (after?.attributes ?? 0)) & AUTHENTICATED) {
    throw readOnly(id, "it is an authenticated variable");
  }
  const reshaping = store.isReal && !force && !(reshapesBoot && isBootVariable(id)) && reshapingOf(change);
  if (reshaping) {
    throw new NeedsForce(`Cannot ${reshaping} on ${store.label} without --force`, {
      status: Status.AccessDenied,
      hint: "Firmware may not boot if a variable is not as it expects. If you are sure, give --force.",
    });
  }
  store.vet?.([change]);

  if (!before || !after) return [];
  if (!(after.attributes & Attribute.NonVolatile)) {
    return [`${id.name} is volatile, so the change will not last past a reboot.`];
  }
  return id.name.endsWith("VolatileData")
    ? [`The firmware rewrites ${id.name} at every boot, so the change will not last.`]
    : [];
}

function readOnly(id: VariableId, reason: string): FwshError {
  return new FwshError(`Cannot write ${id.name}: ${reason}, which fwsh keeps read-only`, {
    status: Status.WriteProtected,
    hint:
      "Use the firmware's Secure Boot menu, or a tool that signs its updates. --force does not lift this.",
  });
}

function reshapingOf({ id, before, after }: Change): string | undefined {
  if (!before) return `create ${id.name}`;
  if (!after) return `delete ${id.name}`;
  if (before.data.length !== after.data.length) {
    return `resize ${id.name} from ${before.data.length} to ${after.data.length} bytes`;
  }
  return before.attributes === after.attributes ? undefined : `change the attributes of ${id.name}`;
}
