// What is known to be wrong with a machine's Secure Boot keys.
import { oneLine } from "../../common/text.ts";
import type { Certificate, Database, KeyList } from "./secure_boot.ts";

/** One thing that is wrong, or for a warning, worth knowing. */
export interface KeyFinding {
  readonly rule: "missing-successor" | "test-key" | "unreadable";
  readonly severity: "error" | "warning";
  readonly database: Database;
  readonly message: string;
  readonly hint: string;
}

interface Succession {
  readonly database: Database;
  /** The SHA-256 of the certificate of 2011. */
  readonly old: string;
  readonly name: string;
  readonly sha256: string;
  /** What the machine cannot do without it. */
  readonly loss: string;
  readonly isOptional?: boolean;
}

const UEFI_CA_2011 = "48e99b991f57fc52f76149599bff0a58c47154229b9f8d603ac40d3500248507";

/** The fingerprints are those of the files in Microsoft's repository `secureboot_objects`. */
const SUCCESSIONS: readonly Succession[] = [
  {
    database: "KEK",
    old: "a1117f516a32cefcba3f2d1ace10a87972fd6bbe8fe0d0b996e09e65d802a503",
    name: "Microsoft Corporation KEK 2K CA 2023",
    sha256: "3cd3f0309edae228767a976dd40d9f4affc4fbd5218f2e8cc3c9dd97e8ac6f9d",
    loss: "take Microsoft's new updates to db and dbx",
  },
  {
    database: "db",
    old: "e8e95f0733a55e8bad7be0a1413ee23c51fcea64b3c8fa6a786935fddcc71961",
    name: "Windows UEFI CA 2023",
    sha256: "076f1fea90ac29155ebf77c17682f75f1fdd1be196da302dc8461e350a9ae330",
    loss: "start a newly signed Windows boot manager",
  },
  {
    database: "db",
    old: UEFI_CA_2011,
    name: "Microsoft UEFI CA 2023",
    sha256: "f6124e34125bee3fe6d79a574eaa7b91c0e7bd9d929c1a321178efd611dad901",
    loss: "start a newly signed shim or other third-party loader",
  },
  {
    database: "db",
    old: UEFI_CA_2011,
    name: "Microsoft Option ROM UEFI CA 2023",
    sha256: "e5be3e64c6e66a281457ecdece0d6d0787577aad2a3a0144262c10c14ba8d8f1",
    loss: "run the newly signed option ROM of a graphics or network card",
    // Only a machine with such a card needs it.
    isOptional: true,
  },
];

/** Certificates that are published with their private keys, by SHA-256. */
const TEST_KEYS: Readonly<Record<string, string>> = {
  "282e8130b7070f107aaecc25d3992ca4440270860b09088792a5075fab0d13f8": "Debian's snakeoil key",
  "5e2a886d7d56dc918f16806366d4c2e1c0de23a6f1026ba5df14f0370f0e19a0": "Debian's snakeoil key",
  "2e97891bdbe708aa8cb28fad20a983c7847d4fee4825e94d39fa349ab8b1c426": "EDK2's TestRoot",
  "451a3a79c17f1aaaf7762cb836f41a357e8c0a2c4d7d681b0d10649e7853fbb7": "EDK2's TestSub",
  "d1e8be685c2b806785a7ca406e4d572286ca0abdc519552c7d98e66ab6e1d684": "EDK2's TestCert",
};

/** Each of the test keys in Binarly's advisory BRLY-2024-005 (PKfail) says this in its subject or issuer. */
const TEST_MARK = /DO NOT (TRUST|SHIP)/i;

/** The findings for PK, KEK and db. A list that cannot be read whole proves nothing, so that is one too. */
export function keyFindings(lists: readonly KeyList[]): KeyFinding[] {
  return lists.filter(({ database }) => ["PK", "KEK", "db"].includes(database)).flatMap((list) => [
    ...list.faults.map((message): KeyFinding => ({
      rule: "unreadable",
      severity: "error",
      database: list.database,
      message,
      hint: "The check cannot vouch for it. Compare with the firmware's Secure Boot menu.",
    })),
    ...list.database === "PK" ? list.certificates.flatMap(testKey) : [],
    ...SUCCESSIONS.flatMap((succession) => missingSuccessor(list, succession)),
  ]);
}

function testKey({ name, subject, issuer, sha256 }: Certificate): KeyFinding[] {
  const origin = TEST_KEYS[sha256] ?? (TEST_MARK.test(`${subject}\n${issuer}`) && "PKfail");
  if (!origin) return [];
  return [{
    rule: "test-key",
    severity: "error",
    database: "PK",
    message: `PK is a test key: ${oneLine(name)} (${origin})`,
    hint: "Others have its private key, and can make this machine trust anything. " +
      "Install a firmware update that replaces it, or enrol a PK of your own.",
  }];
}

function missingSuccessor({ database, certificates }: KeyList, succession: Succession): KeyFinding[] {
  const [old, successor] = [succession.old, succession.sha256]
    .map((wanted) => certificates.find(({ sha256 }) => sha256 === wanted));
  if (database !== succession.database || !old || successor) return [];
  return [{
    rule: "missing-successor",
    severity: succession.isOptional ? "warning" : "error",
    database,
    message: `${database} has ${old.name}, valid until ${old.notAfter.slice(0, 10)}, ` +
      `but not its successor ${succession.name}`,
    hint: `Without it the machine cannot ${succession.loss}. ` +
      "It comes with a firmware update, Windows Update or fwupd.",
  }];
}
