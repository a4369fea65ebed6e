// Windows's calls for firmware variables and tables.
// The Nt… calls lie under GetFirmwareEnvironmentVariableEx and its kin. They return their status, where those leave
// it for GetLastError, which the JavaScript engine may overwrite first. They alone can list the variables.
import { viewOf } from "../common/bytes.ts";
import { FwshError, Status } from "../common/errors.ts";
import { guidBytes, readGuid } from "../common/guid.ts";
import { decodeLatin1, decodeUtf16, encodeLatin1, encodeUtf16 } from "../common/text.ts";
import { environmentValue } from "./directories.ts";

/** From ntstatus.h. */
export const NtStatus = {
  Success: 0,
  NotImplemented: 0xC0000002,
  InvalidParameter: 0xC000000D,
  AccessDenied: 0xC0000022,
  BufferTooSmall: 0xC0000023,
  PrivilegeNotHeld: 0xC0000061,
  InsufficientResources: 0xC000009A,
  MediaWriteProtected: 0xC00000A2,
  VariableNotFound: 0xC0000100,
  InsufficientNvramResources: 0xC0000454,
} as const;

const SE_SYSTEM_ENVIRONMENT_PRIVILEGE = 22;
const SYSTEM_ENVIRONMENT_NAME_INFORMATION = 1;
/** More than any variable, list of names or table of a real machine. */
const MAX_ANSWER_BYTES = 16 * 1024 * 1024;

/** Wine lacks some, which must not keep the others from loading. */
const NTDLL = {
  RtlAdjustPrivilege: { parameters: ["u32", "u8", "u8", "buffer"], result: "u32" },
  NtQuerySystemEnvironmentValueEx: {
    parameters: ["buffer", "buffer", "buffer", "buffer", "buffer"],
    result: "u32",
    optional: true,
  },
  NtSetSystemEnvironmentValueEx: {
    parameters: ["buffer", "buffer", "buffer", "u32", "u32"],
    result: "u32",
    optional: true,
  },
  NtEnumerateSystemEnvironmentValuesEx: {
    parameters: ["u32", "buffer", "buffer"],
    result: "u32",
    optional: true,
  },
} as const;

const KERNEL32 = {
  EnumSystemFirmwareTables: { parameters: ["u32", "buffer", "u32"], result: "u32" },
  GetSystemFirmwareTable: { parameters: ["u32", "u32", "buffer", "u32"], result: "u32" },
} as const;

/** The tests name a library in FWSH_WINDOWS_STAND_IN, which then answers for both of Windows's. */
function load<Symbols extends Deno.ForeignLibraryInterface>(name: string, symbols: Symbols) {
  const path = environmentValue("FWSH_WINDOWS_STAND_IN") ?? name;
  try {
    return Deno.dlopen(path, symbols).symbols;
  } catch (cause) {
    throw new FwshError(`Cannot reach the firmware without calling ${path}`, {
      status: Status.AccessDenied,
      hint: cause instanceof Deno.errors.NotCapable ? "Give Deno --allow-ffi." : String(cause),
      cause,
    });
  }
}

let variableCalls: Deno.DynamicLibrary<typeof NTDLL>["symbols"] | undefined;
let tableCalls: Deno.DynamicLibrary<typeof KERNEL32>["symbols"] | undefined;
const ntdll = () => variableCalls ??= load("ntdll.dll", NTDLL);
const kernel32 = () => tableCalls ??= load("kernel32.dll", KERNEL32);

/** An administrator's process holds the privilege, but turned off. If this fails, the calls that need it say so. */
export function enableFirmwarePrivilege(): void {
  ntdll().RtlAdjustPrivilege(SE_SYSTEM_ENVIRONMENT_PRIVILEGE, 1, 0, new Uint8Array(1));
}

/** A UNICODE_STRING with its text behind it, so that the text lives as long as the pointer to it. */
function unicodeString(text: string): Uint8Array<ArrayBuffer> {
  const HEADER = 16, encoded = encodeUtf16(text);
  const bytes = new Uint8Array(new ArrayBuffer(HEADER + encoded.length + 2));
  const view = viewOf(bytes);
  bytes.set(encoded, HEADER);
  view.setUint16(0, encoded.length, true);
  view.setUint16(2, encoded.length + 2, true);
  view.setBigUint64(8, Deno.UnsafePointer.value(Deno.UnsafePointer.of(bytes)) + BigInt(HEADER), true);
  return bytes;
}

/** Repeats a call with the room that it asks for. Its answer may grow between two calls. */
function withRoom(
  call: (buffer: Uint8Array<ArrayBuffer>, length: Uint32Array<ArrayBuffer>) => number | undefined,
): { status: number; bytes: Uint8Array } {
  for (let room = 4096;;) {
    const buffer = new Uint8Array(room), length = Uint32Array.of(room);
    const status = call(buffer, length) ?? NtStatus.NotImplemented;
    if (status !== NtStatus.BufferTooSmall || length[0] <= room || length[0] > MAX_ANSWER_BYTES) {
      return { status, bytes: buffer.slice(0, status === NtStatus.Success ? length[0] : 0) };
    }
    room = length[0];
  }
}

export function getVariable(
  name: string,
  guid: string,
): { status: number; attributes: number; data: Uint8Array } {
  const attributes = new Uint32Array(1), text = unicodeString(name), vendor = guidBytes(guid).slice();
  const { status, bytes } = withRoom((buffer, length) =>
    ntdll().NtQuerySystemEnvironmentValueEx?.(text, vendor, buffer, length, attributes)
  );
  return { status, attributes: attributes[0], data: bytes };
}

/** Returns the status. Empty data deletes the variable. */
export function setVariable(name: string, guid: string, attributes: number, data: Uint8Array): number {
  const [text, vendor, value] = [unicodeString(name), guidBytes(guid).slice(), data.slice()];
  return ntdll().NtSetSystemEnvironmentValueEx?.(text, vendor, value, value.length, attributes) ??
    NtStatus.NotImplemented;
}

export function listVariables(): { status: number; names: { name: string; guid: string }[] } {
  const { status, bytes } = withRoom((buffer, length) =>
    ntdll().NtEnumerateSystemEnvironmentValuesEx?.(SYSTEM_ENVIRONMENT_NAME_INFORMATION, buffer, length)
  );
  // VARIABLE_NAME: the distance to the next one or 0, a GUID, and the name up to a NUL.
  const GUID = 4, NAME = 20, names = [];
  for (let at = 0; at + NAME < bytes.length;) {
    const end = at + (viewOf(bytes).getUint32(at, true) || bytes.length);
    const [name] = decodeUtf16(bytes.subarray(at + NAME, end)).split("\0", 1);
    names.push({ name, guid: readGuid(bytes, at + GUID) });
    at = end;
  }
  return { status, names };
}

/** A provider's name is a C constant such as 'ACPI', whose first letter is the highest byte. */
const Provider = { acpi: 0x41435049, smbios: 0x52534D42 } as const;

/** The table calls return the size that they need or wrote, and 0 if they fail. */
function tableBytes(
  call: (buffer: Uint8Array<ArrayBuffer> | null, room: number) => number,
): Uint8Array | undefined {
  const size = call(null, 0);
  if (size === 0 || size > MAX_ANSWER_BYTES) return undefined;
  const buffer = new Uint8Array(size), written = call(buffer, size);
  return written > 0 && written <= size ? buffer.subarray(0, written) : undefined;
}

/** The signature of each ACPI table. One that several tables have comes several times. */
export function listAcpiTables(): string[] {
  const bytes = tableBytes((buffer, room) =>
    kernel32().EnumSystemFirmwareTables(Provider.acpi, buffer, room)
  );
  return decodeLatin1(bytes ?? new Uint8Array()).match(/[^]{4}/g) ?? [];
}

/** The first ACPI table with a signature. Windows gives no later one. */
export function getAcpiTable(signature: string): Uint8Array | undefined {
  const id = viewOf(encodeLatin1(signature)).getUint32(0, true);
  return tableBytes((buffer, room) => kernel32().GetSystemFirmwareTable(Provider.acpi, id, buffer, room));
}

/** The SMBIOS structures, without the RawSMBIOSData header that Windows puts before them. */
export function getSmbiosTable(): Uint8Array | undefined {
  return tableBytes((buffer, room) => kernel32().GetSystemFirmwareTable(Provider.smbios, 0, buffer, room))
    ?.subarray(8);
}
