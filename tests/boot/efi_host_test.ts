// fwsh.efi's source, built for the host with the address and undefined-behaviour sanitizers.
import assert from "node:assert/strict";
import { encodeLatin1, encodeUtf16 } from "../../backends/common/text.ts";
import { build, SOURCE_FOLDER } from "../../efi/build.ts";
import { encode, FUZZ_SCALE, seeded, testNeeding } from "../support.ts";
import { call, calls, test } from "./efi_host.ts";
import "./efi_stick_cases.ts";
import { CASES, ENCODINGS, fitsOneLine, valueLines, VARIABLES } from "./table.ts";

const UNTOUCHED = VARIABLES.map(({ data }) => data.toHex());

async function assertTable(cases, requestOf) {
  const results = await calls(cases.map(requestOf));
  cases.forEach(({ input, status, output }, index) => {
    const result = results[index];
    assert.deepEqual([input, result.status, valueLines(result.text)], [input, status, output]);
    if (status === 0) return;
    assert.deepEqual(result.sets, [], input);
    assert.match(result.text, /^# Error in \S/, input);
  });
}

test("fwsh.efi: the table of operations, as arguments", () =>
  assertTable(CASES.filter(fitsOneLine), ({ input }) => ({ args: input })));

for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`fwsh.efi: the table of operations, as standard input in ${name}`, () =>
    assertTable(CASES, ({ input }) => ({ input: encode(input) })));
}

const FLAG_CASES = [
  { args: "--value Sa:1(2) Sa:3=4", text: "0x0201\n0x04\n", sets: ["Sa"] },
  { args: "Sa:1=2 --quiet", text: "", sets: ["Sa"] },
  { args: "Sa:1=9 Twin(1):0=1 Sa:2=9 Sa(0):3=9 9Lives:0=0x55", sets: ["Sa", "Twin"] },
  { args: "Sa:1=9 Sa:1=1" },
  { args: "!force Sa:1=1 9Lives:0", sets: ["Sa"] },
  { args: "!simulate Sa:1=9 Sa:1 --reboot", text: "Sa:0x01=0x09\nSa:0x01=0x09\n" },
  { args: "--check Sa:1=1" },
  { args: "--check --reboot Sa:1=2", status: 0x1B, text: "Sa:0x01=0x02\n" },
  { args: '--size Sa=32 --size Twin(0)=0x3 --size "Odd name"=1', text: "" },
  { args: "Sa:1=9 --size Sa=31", status: 0x4, text: /--size Sa=31: .*0x20 bytes/ },
  { args: "Sa:1=9 --size Nowhere=1", status: 0xE },
  {
    args: "--size Twin=2",
    status: 0x2,
    text: /Twin\(0\) is Twin-000000ff-.*\n.*Twin\(1\) is Twin-ff000000-/,
  },
  { args: "--size Sa", status: 0x2 },
  { args: "Sa:1 --size", status: 0x2 },
  { args: "--size Sa=32 --quiet", input: encode("Sa:1=2"), text: "", sets: ["Sa"] },
  { args: "Sa:2", input: encode("Sa:1=2"), text: "Sa:0x02=0x02\n" },
  { args: "--reboot Sa:1=1", rebooted: true },
  { args: "!restart Sa:1", rebooted: true },
  { args: "--reboot=auto Sa:1=1" },
  { args: "--reboot=auto !force Sa:1=1", sets: ["Sa"] },
  { args: "--reboot=auto Sa:1=2", sets: ["Sa"], rebooted: true },
  { args: "--reboot Sa:99=2", status: 0x2 },
  { args: "--rebot Sa:1=2", status: 0x2, text: /--rebot: unknown flag/ },
  { args: "--write_on_demand Sa:1=2", status: 0x2 },
  { args: '"Sa:1(2)=7"', text: "Sa:0x01(2)=0x0007\n", sets: ["Sa"] },
  { args: "--help Sa:1=2", text: /Usage: / },
  { args: "--version", text: /^fwsh\.efi [\d.]+\n$/ },
  { args: "", status: 0x2, text: /Usage: / },
  { args: "Sa:6=256", status: 0x2, text: "# Error in Sa:6=256: the value does not fit; the most is 0xFF\n" },
  { input: encode("Sa:1\r\n\r\n  Sa:2 Sa:99"), status: 0x2, text: /^# Error in line 3, Sa:99: / },
  { input: encode("Sa:1=2\n--check"), status: 0x2 },
  { input: encode("Sa:1=2\n\x1B[2J:0"), status: 0x2, text: /line 2, \?\[2J:0: / },
  { input: encode("Sa:1=2\rSa:2\r\n\x1A"), text: "Sa:0x01=0x02\nSa:0x02=0x02\n", sets: ["Sa"] },
  { input: encode("Sa:1=2 # \0\nSa:2"), status: 0x2, text: /binary data/ },
  { input: encodeLatin1("Größe:0 # 90°"), text: "Größe:0x00=0x33\n" },
  { input: encode("Sa:1=2\n".padEnd(16 * 1024 * 1024 + 1)), status: 0x4, text: /larger than 16 MiB/ },
];

test("fwsh.efi: flags, directives and messages", async () => {
  const results = await calls(FLAG_CASES);
  FLAG_CASES.forEach(({ args = "", status = 0, text = /^/, sets = [], rebooted = false }, index) => {
    const result = results[index], name = `${index}: ${args}`;
    assert.deepEqual([name, result.status, result.sets, result.rebooted], [name, status, sets, rebooted]);
    if (typeof text === "string") assert.equal(result.text, text, name);
    else assert.match(result.text, text, name);
  });
});

test("fwsh.efi: a write that fails puts back those before it", async () => {
  const args = "--reboot Sa:1=9 9Lives:0=9 Größe:0=9";
  const [refused, ignored, garbled, stuck] = await calls(
    [{ "9Lives": "p" }, { "9Lives": "i" }, { "9Lives": "g" }, { Sa: "o", "9Lives": "p" }]
      .map((faults) => ({ args, faults })),
  );
  assert.deepEqual([refused, ignored, garbled, stuck].map(({ status }) => status), [0x8, 0x7, 0x7, 0x8]);
  for (const { data, rebooted, text } of [refused, ignored, garbled]) {
    assert.deepEqual([data, rebooted, valueLines(text)], [UNTOUCHED, false, []]);
  }
  assert.deepEqual(refused.sets, ["Sa", "9Lives", "Sa"]);
  assert.match(
    refused.text,
    /9Lives:0=9: .*WRITE_PROTECTED.*\n.*lock.*Retrying will not lift it\.\n.*Sa-.* put back\n.*9Lives-.* as it was\n.*Größe-/,
  );
  assert.match(stuck.text, /Sa-\S+ COULD NOT BE PUT BACK: it holds the new values/);
});

test("fwsh.efi: a variable that takes only signed writes is named as a lock", async () => {
  const { status, text } = await call({ args: "Sa:1=9", faults: { Sa: "s" } });
  assert.equal(status, 0x1A);
  assert.match(text, /SECURITY_VIOLATION.*\n.*lock.*Retrying will not lift it/);
});

test("fwsh.efi: started by a boot entry or a boot loader, it drops no argument", async () => {
  const both = "Sa:0x01=0x11\nSa:0x02=0x22\n", operations = "Sa:1=0x11 Sa:2=0x22";
  const rows = [
    [encodeUtf16(`${operations}\0`), both],
    [encodeLatin1(operations), both],
    [encodeUtf16(` ${operations} `), both],
    [encodeUtf16(`\\EFI\\tools\\FWSH.EFI ${operations}\0`), both],
    [encodeUtf16(`fwsh ${operations}`), both],
    [encodeUtf16(`--quiet ${operations}`), ""],
    [encodeUtf16(`junk ${operations}`), /^# Error in junk/],
    [encodeUtf16(`Sa:1=0x11\0Sa:2=0x22`), /^# Error: .* not one line of text/],
  ];
  const results = await calls(rows.map(([line]) => ({ line, hasShell: false })));
  rows.forEach(([, wanted], index) => {
    const { text, data } = results[index], isRefused = typeof wanted !== "string";
    isRefused ? assert.match(text, wanted) : assert.equal(text, wanted);
    assert.equal(data[0].slice(2, 6), isRefused ? "0102" : "1122", text);
  });
});

test("fwsh.efi: want of memory at any moment stores nothing", async () => {
  const input = encode('A:=Sa:1 $A="9" 9Lives:0=9');
  const results = await calls(Array.from({ length: 40 }, (_, allocations) => ({ input, allocations })));
  assert.deepEqual([results[0].status, results.at(-1).status], [0x9, 0]);
  for (const { status, sets } of results) assert.equal(sets.length, status === 0 ? 2 : 0);
});

test("fwsh.efi: a name longer than its first buffer is listed and printed", async () => {
  const name = "N".repeat(2000);
  const variables = [VARIABLES[0], { ...VARIABLES[0], name }];
  assert.equal((await call({ args: `${name}:1`, variables })).text, `${name}:0x01=0x01\n`);
});

test("fuzz: fwsh.efi survives mutated input, and its output is valid input", async () => {
  const random = seeded(6), pieces = [...' "^:=,$@!#()[].-x0189f\n\t\0é', "0x", "--size ", "\uFEFF"];
  const mutated = () => {
    let text = `${CASES[random(CASES.length)].input} ${CASES[random(60)].input}`;
    for (let edits = 1 + random(3); edits > 0; edits--) {
      const at = random(text.length);
      text = text.slice(0, at) + pieces[random(pieces.length)].repeat(random(2)) + text.slice(at + random(3));
    }
    return text;
  };
  const encoders = Object.values(ENCODINGS);
  const encoded = () =>
    encoders[random(encoders.length)](mutated()).map((byte) => random(200) ? byte : random(256));
  for (let round = 0; round < FUZZ_SCALE; round++) {
    const results = await calls(
      Array.from({ length: 3000 }, () => random(2) ? { args: mutated() } : { input: encoded() }),
    );
    for (const { status, data } of results) if (status !== 0) assert.deepEqual(data, UNTOUCHED);
    const printed = results.filter(({ status, text }) => status === 0 && text !== "");
    assert.ok(printed.length > 100);
    const again = await calls(printed.map(({ text }) => ({ input: encode(text) })));
    assert.deepEqual(again.map(({ text }) => text), printed.map(({ text }) => text));
  }
});

testNeeding(
  ["clang", "lld-link"],
  "fwsh.efi: the committed binaries are those of a fresh build",
  async () => {
    for (const [path, content] of await build()) {
      const isSame = Deno.readFileSync(SOURCE_FOLDER + path).toHex() === content.toHex();
      assert.ok(
        isSame,
        `efi/${path} differs from a fresh build. Run deno task efi, or use clang 14, which made it.`,
      );
    }
  },
);
