// Secure Boot's state and its lists of keys (UEFI 2.10, 32.3 and 32.4.1), with shim's lists of machine owner keys.
import { X509Certificate } from "node:crypto";
import { concatBytes, hex, viewOf } from "../../common/bytes.ts";
import { GLOBAL_GUID, readGuid } from "../../common/guid.ts";
import { globalId, type VariableReader } from "./boot_menu.ts";

export const DATABASES = ["PK", "KEK", "db", "dbx", "MokList", "MokListX"] as const;
export type Database = typeof DATABASES[number];

/** One X.509 certificate of a database. */
export interface Certificate {
  /** Such as `C=US, O=Microsoft Corporation, CN=Windows UEFI CA 2023`. */
  readonly subject: string;
  readonly issuer: string;
  /** The subject's common name, or else the whole subject. */
  readonly name: string;
  /** ISO 8601, in UTC. */
  readonly notAfter: string;
  /** Of the whole certificate, in lower-case hex. */
  readonly sha256: string;
  /** The GUID of whoever enrolled it. */
  readonly owner: string;
}

/** What one database holds. */
export interface KeyList {
  readonly database: Database;
  readonly certificates: Certificate[];
  /** How many other signatures it has of each type. Nearly all are hashes. */
  readonly counts: Map<string, number>;
  /** What could not be read. */
  readonly faults: string[];
}

/** The mode is null where the variables do not say, and `enabled` too. */
export interface SecureBootState {
  readonly enabled: boolean | null;
  readonly mode: "setup" | "audit" | "user" | "deployed" | null;
}

const IMAGE_SECURITY = "d719b2cb-3d3a-4596-a3bc-dad00e67656f";
const SHIM = "605dab50-e046-4300-abb6-3dd810dd8b23";
/** EDK2 keeps its menu's switch here. It is all that a VM that is off has, since `SecureBoot` is volatile. */
const EDK2_SWITCH = { name: "SecureBootEnable", guid: "f0a30bc7-af08-4556-99c4-001009c93a44" };

const X509 = "a5c059a1-94e4-4aa7-87b5-ab155c2bf072";
const SIGNATURE_TYPES: Readonly<Record<string, string>> = {
  "826ca512-cf10-4ac9-b187-be01496631bd": "sha1",
  "0b6e5233-a65c-44c9-9407-d9ab83bfc8bd": "sha224",
  "c1c41626-504c-4092-aca9-41f936934328": "sha256",
  "ff3e5307-9fd0-48c9-85f1-8ad56c701e01": "sha384",
  "093e0fae-a6c4-4f50-9f1b-d41e2b89c19a": "sha512",
  "57347f87-7a9b-403a-b93c-dc4afb7a0ebc": "sm3",
  "3bd2a492-96c0-4079-b420-fcf98ef103ed": "x509-sha256",
  "7076876e-80c2-4ee6-aad2-28b349a6865b": "x509-sha384",
  "446dbf63-2502-4cda-bcfa-2465d2b0fe9d": "x509-sha512",
  "60d807e5-10b4-49a9-9331-e40437888d37": "x509-sm3",
  "3c5766e8-269c-4e34-aa14-ed776e85b3b6": "rsa2048",
  "67f8444f-8743-48f1-a328-1eaab8736080": "rsa2048-sha1",
  "e2b36190-879b-4a3d-ad8d-f2e7bba32784": "rsa2048-sha256",
};
const LIST_HEADER_BYTES = 28;
const OWNER_BYTES = 16;

export function secureBootState(variables: VariableReader): SecureBootState {
  const [isOn, isSetup, isAudit, isDeployed] = ["SecureBoot", "SetupMode", "AuditMode", "DeployedMode"]
    .map((name) => variables.read(globalId(name))).map((variable) => variable && variable.data[0] === 1);
  const hasOwner = variables.read(globalId("PK")) !== undefined;
  const edk2Switch = variables.read(EDK2_SWITCH)?.data[0];
  return {
    enabled: isOn ?? (!hasOwner ? false : edk2Switch === undefined ? null : edk2Switch === 1),
    mode: isAudit ? "audit" : isSetup ? "setup" : isDeployed ? "deployed" : hasOwner ? "user" : null,
  };
}

/** Undefined if the machine has no such database. */
export function readKeyList(variables: VariableReader, database: Database): KeyList | undefined {
  const data = dataOf(variables, database);
  if (!data) return undefined;
  const list: KeyList = { database, certificates: [], counts: new Map(), faults: [] };
  for (let start = 0; start < data.length;) {
    const rest = data.subarray(start);
    const [size, headerSize, each] = [16, 20, 24]
      .map((offset) => rest.length < LIST_HEADER_BYTES ? 0 : viewOf(rest).getUint32(offset, true));
    const first = LIST_HEADER_BYTES + headerSize;
    if (
      size > rest.length || size < first || size > first && (each <= OWNER_BYTES || (size - first) % each)
    ) {
      list.faults.push(`${database} is damaged from byte ${hex(start)} on`);
      break;
    }
    const type = readGuid(rest);
    for (let at = first; at < size; at += each) {
      if (type === X509) addCertificate(list, rest.subarray(at, at + each), start + at);
      else {
        const name = SIGNATURE_TYPES[type] ?? type;
        list.counts.set(name, (list.counts.get(name) ?? 0) + 1);
      }
    }
    start += size;
  }
  return list;
}

function dataOf(variables: VariableReader, database: Database): Uint8Array | undefined {
  if (!database.startsWith("Mok")) {
    return variables.read({ name: database, guid: database.startsWith("db") ? IMAGE_SECURITY : GLOBAL_GUID })
      ?.data;
  }
  // A running system sees only shim's copy, which goes on in MokListRT1 and so on if it is long.
  const copy: Uint8Array[] = [];
  for (let part; (part = variables.read({ name: `${database}RT${copy.length || ""}`, guid: SHIM }));) {
    copy.push(part.data);
  }
  return copy.length > 0 ? concatBytes(copy) : variables.read({ name: database, guid: SHIM })?.data;
}

function addCertificate(list: KeyList, signature: Uint8Array, offset: number): void {
  try {
    const certificate = new X509Certificate(withoutPadding(signature.subarray(OWNER_BYTES)));
    const [subject, issuer] = [certificate.subject, certificate.issuer].map((name = "") => name.split("\n"));
    list.certificates.push({
      subject: subject.join(", "),
      issuer: issuer.join(", "),
      name: subject.findLast((part) => part.startsWith("CN="))?.slice(3) ?? subject.join(", "),
      notAfter: certificate.validToDate.toISOString().replace(".000Z", "Z"),
      sha256: certificate.fingerprint256.replaceAll(":", "").toLowerCase(),
      owner: readGuid(signature),
    });
  } catch {
    list.faults.push(`${list.database} has a certificate at byte ${hex(offset)} that cannot be read`);
  }
}

/** All signatures of a list have one size, so some are padded, and Deno would hash the padding too. */
function withoutPadding(der: Uint8Array): Uint8Array {
  return der[1] === 0x82 ? der.subarray(0, 4 + (der[2] << 8 | der[3])) : der;
}
