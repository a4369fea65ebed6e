import assert from "node:assert/strict";
import { MemoryStore } from "../../backends/variables/memory_store.ts";
import { keyFindings } from "../../backends/variables/standard/key_findings.ts";
import { encode, fwsh, run, scratch, testNeeding } from "../support.ts";
import { contentsOf, open, variable, writeFolder } from "../variables/machines.ts";
import { batch } from "../variables/sessions.ts";
import { global, numbers, signatureList } from "./machines.ts";

const X509 = "a5c059a1-94e4-4aa7-87b5-ab155c2bf072", SHA256 = "c1c41626-504c-4092-aca9-41f936934328";
const SECURITY = "d719b2cb-3d3a-4596-a3bc-dad00e67656f", SHIM = "605dab50-e046-4300-abb6-3dd810dd8b23";
const [ENROLLED, SNAKEOIL] = ["ms", "snakeoil"].map((kind) => `/usr/share/OVMF/OVMF_VARS_4M.${kind}.fd`);
const ofKind = ({ events }, kind) => events.filter((event) => event.kind === kind);

async function certificate(folder, subject) {
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", folder.at("key")];
  await run([
    "openssl",
    "req",
    "-x509",
    ...key,
    "-subj",
    subject,
    "-outform",
    "der",
    "-out",
    folder.at("der"),
  ]);
  return folder.bytes("der");
}

testNeeding(
  [ENROLLED, "sig-list-to-certs", "openssl"],
  "secureboot: efitools and OpenSSL agree",
  async () => {
    using folder = scratch();
    const store = await open(folder, `sim:${ENROLLED}`), wanted = [];
    for (const database of ["PK", "KEK", "db"]) {
      folder.write("list", store.read(store.list().find(({ name }) => name === database)).data);
      await run(["sig-list-to-certs", "list", database], { cwd: folder.path });
      const files = [...Deno.readDirSync(folder.path)].map(({ name }) => name).filter((name) =>
        name.startsWith(database)
      );
      for (const file of files.sort()) {
        const fields = [
          "-subject",
          "-nameopt",
          "sep_comma_plus_space",
          "-enddate",
          "-fingerprint",
          "-sha256",
        ];
        const { stdout } = await run([
          "openssl",
          "x509",
          "-inform",
          "der",
          "-in",
          folder.at(file),
          "-noout",
          ...fields,
        ]);
        const [subject, end, print] = stdout.trim().split("\n").map((line) => line.replace(/^.*?=/, ""));
        wanted.push([database, subject, Date.parse(end), print.replaceAll(":", "").toLowerCase()]);
      }
    }
    const shown = await batch(store, "secureboot");
    assert.equal(wanted.length, 5);
    assert.deepEqual(
      ofKind(shown, "certificate").map((c) => [c.database, c.subject, Date.parse(c.notAfter), c.sha256]),
      wanted,
    );
    assert.deepEqual(ofKind(shown, "hashes").map((h) => [h.database, h.type, h.count]), [[
      "dbx",
      "sha256",
      1,
    ]]);
    assert.equal(shown.lines[0], "Secure Boot is on, in user mode.");
  },
);

testNeeding([ENROLLED, SNAKEOIL], "secureboot check: it fails, and no later line hides that", async () => {
  using folder = scratch();
  const old = await batch(await open(folder, `sim:${ENROLLED}`), "secureboot check\necho fine");
  assert.equal(old.exitCode, 1);
  assert.deepEqual(
    ofKind(old, "finding").filter(({ severity }) => severity === "error").map(({ message }) =>
      message.split("successor ")[1]
    ),
    ["Microsoft Corporation KEK 2K CA 2023", "Windows UEFI CA 2023", "Microsoft UEFI CA 2023"],
  );
  const test = await batch(await open(folder, `sim:${SNAKEOIL}`), "secureboot check");
  assert.deepEqual([test.exitCode, ofKind(test, "finding").map(({ rule }) => rule)], [1, ["test-key"]]);
});

Deno.test("secureboot check: a successor counts by its fingerprint, and only in its own database", () => {
  const OLD = "a1117f516a32cefcba3f2d1ace10a87972fd6bbe8fe0d0b996e09e65d802a503";
  const NEW = "3cd3f0309edae228767a976dd40d9f4affc4fbd5218f2e8cc3c9dd97e8ac6f9d";
  const list = (database, ...prints) => ({
    database,
    faults: [],
    certificates: prints.map((sha256) => ({
      sha256,
      name: "Microsoft Corporation KEK 2K CA 2023",
      notAfter: "",
    })),
  });
  const cases = [[list("KEK", OLD, NEW)], [list("KEK", NEW)], [list("KEK", OLD, "00")], [
    list("KEK", OLD),
    list("db", NEW),
  ]];
  assert.deepEqual(cases.map((lists) => keyFindings(lists).length), [0, 0, 1, 1]);
});

testNeeding(["openssl"], "secureboot: test keys, padding, shim's split lists and damage", async () => {
  using folder = scratch();
  const check = (data) => batch(new MemoryStore([global("PK", data, 0x27)]), "secureboot check");
  const own = await certificate(folder, "/CN=Lab"), list = signatureList(X509, [own]);
  assert.equal((await check(list)).exitCode, 0);
  assert.match(
    (await check(signatureList(X509, [await certificate(folder, "/CN=DO NOT TRUST - AMI Test PK")])))
      .lines[0],
    /test key/,
  );
  for (
    const damaged of [list.slice(0, -1), list.slice(0, 9), list.with(24, 0).with(25, 0), list.with(44, 0)]
  ) {
    const { exitCode, lines } = await check(damaged);
    assert.ok(exitCode === 1 && /damaged|cannot be read/.test(lines[0]), lines[0]);
  }
  const pem = `-----BEGIN NEW CERTIFICATE REQUEST-----\r\n${own.toBase64().replace(/.{1,64}/g, "$&\r\n")}` +
    "-----END NEW CERTIFICATE REQUEST-----\r\n";
  const hashes = signatureList(SHA256, [new Uint8Array(32), new Uint8Array(32).fill(1)]);
  const shown = await batch(
    new MemoryStore([
      variable("MokListRT", list, 6, SHIM),
      variable("MokListRT1", signatureList(X509, [[...own, 0, 0]]), 6, SHIM),
      // One real machine has its PK as text, under this heading.
      variable("MokListRT2", signatureList(X509, [encode(pem)]), 6, SHIM),
      variable("MokListX", hashes, 3, SHIM),
      variable("dbx", [...hashes, ...hashes], 0x27, SECURITY),
    ]),
    "secureboot",
  );
  const print = new Uint8Array(await crypto.subtle.digest("SHA-256", own)).toHex();
  assert.deepEqual(
    ofKind(shown, "certificate").map((c) => [c.database, c.sha256]),
    Array(3).fill(["MokList", print]),
  );
  assert.deepEqual(ofKind(shown, "hashes").map((h) => [h.database, h.count]), [["dbx", 4], ["MokListX", 2]]);
});

Deno.test("standard variables: they have names without a catalog", async () => {
  const text = (name, value, attributes) => global(name, new TextEncoder().encode(`${value}\0`), attributes);
  const start = [
    numbers("Timeout", 3),
    text("PlatformLang", "en"),
    text("PlatformLangCodes", "en;de-DE", 6),
    global("SecureBoot", [1], 6),
  ];
  const store = new MemoryStore(start);
  assert.match((await batch(store, "find timeout")).lines[0], /^Timeout:0x00\(2\) {2}# Timeout: 3/);
  assert.match((await batch(store, "info $PlatformLang")).lines.join("\n"), /Current +en/);
  assert.equal(
    (await batch(store, "if $PlatformLang == en and $timeout == 3 then\necho both\nendif")).lines[0],
    "both",
  );
  assert.match((await batch(store, "$PlatformLang=fr")).notes, /It has en, de-DE/);
  assert.match((await batch(store, "$SecureBoot=0", { force: true })).notes, /read-only/);
  await batch(store, "$PlatformLang=de-de");
  assert.deepEqual(contentsOf(store), contentsOf(new MemoryStore([...start, text("PlatformLang", "de-DE")])));
});

Deno.test("secureboot check: under --check its failure does not hide a difference before it", async () => {
  using folder = scratch();
  const backend = writeFolder(folder, "vars", [global("KEK", [1, 2, 3], 0x27), global("Timeout", [3, 0])]);
  const summaryOf = async (mode, value) => {
    const lines = ["-c", `Timeout:0(2)=${value}`, "-c", "secureboot check"];
    const { changed, written, variables, exitCode } =
      (await fwsh(["--backend", backend, "--json", mode, ...lines])).json().at(-1);
    return [changed, written, variables, exitCode];
  };
  assert.deepEqual(await summaryOf("--check", 5), [true, false, ["Timeout"], 1]);
  assert.deepEqual(await summaryOf("--check", 3), [false, false, [], 1]);
  assert.deepEqual(await summaryOf("--write", 5), [false, false, [], 1]);
});
