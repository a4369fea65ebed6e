import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { attributeCatalog } from "../../backends/catalog/attribute_catalog.ts";
import { openStore } from "../../backends/variables/open.ts";
import { fwsh, isolated, run, scratch, testNeeding } from "../support.ts";
import { FIXTURES, writeFolder } from "../variables/machines.ts";
import { batch } from "../variables/sessions.ts";
import { ADMIN, DELL, driverFiles, DUAL_BOOT } from "./machines.ts";

const LENOVO = {
  pending_reboot: "1",
  Sleep: { display_name: "Sleep", current_value: "Windows 10", possible_values: "Linux,Windows 10" },
  Guard: { display_name: "Guard", current_value: "Disable;[Optional:Disable,Enable]", possible_values: "" },
  Fixed: { display_name: "Fixed", current_value: "A;[Optional:A,B][Status:ShowOnly]", possible_values: "" },
  Owner: { type: "string", display_name: "Owner", current_value: "me" },
  BootOrder: { type: "enumeration", current_value: "USBCD:NVMe0", possible_values: "NVMe0;USBCD;PXEBOOT" },
};
const HP = {
  "Fast Boot": { type: "enumeration", current_value: "Enable", possible_values: "Disable;Enable" },
  "Delay": {
    type: "integer",
    current_value: "0",
    lower_bound: "0",
    upper_bound: "60",
    scalar_increment: "1",
  },
  "UEFI Boot Order": {
    type: "ordered-list",
    current_value: "HDD:M.2:1,HDD:USB:1",
    elements: "HDD:M.2:1;HDD:USB:1",
  },
  "Sure_Start": { audit_log_entry_count: "0,16,254" },
};

const dell = (authentication) => scratch(driverFiles("fw/dell-wmi-sysman", DELL, authentication));

/** Runs a batch, and gives the writes that reached the driver. `refuse` may name an errno for one. */
async function on(
  folder,
  text,
  { password, refuse, backend = `firmware-attributes:${folder.at("fw")}`, ...options } = {},
) {
  const store = await openStore(backend, {}, {
    stateDirectory: folder.at("state/fwsh"),
    biosPassword: () => password,
  });
  const writes = [], openSync = Deno.openSync;
  Deno.openSync = (path, how) => {
    if (!how?.truncate || !path.startsWith(folder.at("fw"))) return openSync(path, how);
    const writeSync = (bytes) => {
      const write = `${path.replace(/\/current_value$/, "").split("/").at(-1)}=${
        new TextDecoder().decode(bytes).slice(0, -1)
      }`;
      const code = refuse?.(write);
      if (code) throw Object.assign(new Error(code), { code });
      writes.push(write);
      using file = openSync(path, how);
      return file.writeSync(bytes);
    };
    return { writeSync, [Symbol.dispose]() {} };
  };
  try {
    return {
      ...await batch(store, text, {
        folder,
        catalog: attributeCatalog(store.firmwareAttributes),
        ...options,
      }),
      writes,
    };
  } finally {
    Deno.openSync = openSync;
  }
}

Deno.test("attributes: a read and a write are text, by the driver's name or the menu's", async () => {
  using folder = dell();
  const { events, writes } = await on(
    folder,
    '$Wake\n$"wake on lan"=disable $cores=2 $Stop=0x3C $Asset="Lab #7" $Tpm=Enabled',
  );
  assert.deepEqual(
    events.filter(({ kind }) => kind === "attribute").map(({ name, value, old }) => [name, value, old]),
    [
      ["Wake", "LanOnly", undefined],
      ["Wake", "Disabled", "LanOnly"],
      ["Cores", "2", "CoresAll"],
      ["Stop", "60", "90"],
      ["Asset", "Lab #7", ""],
      ["Tpm", "Enabled", "Enabled"],
    ],
  );
  assert.deepEqual(writes, ["Wake=Disabled", "Cores=2", "Stop=60", "Asset=Lab #7"]);
  assert.equal(
    (await on(folder, "if $Cores == 2 and $Stop lt 100 and $Tpm == enable then\necho yes\nendif")).lines[0],
    "yes",
  );
  assert.deepEqual((await on(folder, "restore")).writes.sort(), [
    "Asset=",
    "Cores=CoresAll",
    "Stop=90",
    "Wake=LanOnly",
  ]);
});

Deno.test("attributes: nothing shows an offset, and no number stands for an option", async () => {
  using folder = dell();
  const { events, lines } = await on(folder, "find\ninfo Wake\n$Wake=Disabled\ndiff\nvars\ncommit\nhistory");
  assert.doesNotMatch(lines.join("\n"), /0x|0000/);
  const { offset, size, variable, value, options } = events.find(({ name }) => name === "Wake");
  assert.deepEqual([offset, size, variable, value, options[1].value], [
    null,
    null,
    null,
    "LanOnly",
    "LanOnly",
  ]);
  for (
    const line of [
      "$Wake=1",
      "$Cores=0",
      "$Stop=101",
      "$Stop=57",
      "$Asset=12345678901",
      "Wake:0=1",
      "dump Wake",
      "boot",
      "secureboot check",
    ]
  ) {
    const { exitCode, writes } = await on(folder, line);
    assert.ok(exitCode && writes.length === 0, line);
  }
});

Deno.test("attributes: Dell's rules refuse, warn, and decide the order of the writes", async () => {
  using folder = dell();
  assert.match((await on(folder, "$Lid=Disabled")).notes, /read-only while Wake is LanOnly/);
  assert.match(
    (await on(folder, "$AutoOnFri=Enabled", { write: false })).notes,
    /no effect while AutoOn is not SelectDays/,
  );
  assert.match((await on(folder, "$Tpm=Disabled", { write: false })).notes, /will set Txt to Disabled/);
  assert.match(
    (await on(folder, "info Friday")).lines.join("\n"),
    /hidden when Auto On Time is not SelectDays/,
  );
  const both = await on(folder, "$AutoOnFri=Enabled\n$AutoOn=SelectDays");
  assert.deepEqual(both.writes, ["AutoOn=SelectDays", "AutoOnFri=Enabled"]);
  assert.doesNotMatch(both.notes, /no effect/);
  assert.deepEqual((await on(folder, "restore")).writes, ["AutoOnFri=Disabled", "AutoOn=Disabled"]);
});

Deno.test("attributes: defaults leaves the tags and Secure Boot, and --check then passes", async () => {
  using folder = dell();
  assert.equal((await on(folder, "defaults -all", { check: true })).exitCode, 1);
  assert.deepEqual((await on(folder, "defaults -all")).writes.sort(), [
    "Lid=Disabled",
    "Stop=100",
    "Txt=Disabled",
    "Wake=Disabled",
  ]);
  assert.equal((await on(folder, "defaults -all", { check: true })).exitCode, 0);
});

Deno.test("attributes: Lenovo's separators, remarks and lists", async () => {
  using folder = scratch(driverFiles("fw/thinklmi", LENOVO));
  assert.deepEqual((await on(folder, "$Guard $Fixed $Sleep")).lines, [
    "$Guard=Disable",
    "$Fixed=A",
    '$Sleep="Windows 10"',
  ]);
  assert.match((await on(folder, "$Fixed=B")).notes, /read-only/);
  assert.match((await on(folder, '$Owner="a,b;"')).notes, /no comma or semicolon/);
  assert.deepEqual((await on(folder, "$Guard=Enabled $Sleep=linux $BootOrder=pxeboot")).writes, [
    "Guard=Enable",
    "Sleep=Linux",
    "BootOrder=PXEBOOT:USBCD:NVMe0",
  ]);
  assert.match(
    (await fwsh(["--backend", `firmware-attributes:${folder.at("fw")}`, "$Guard"])).stderr,
    /wait for a reboot/,
  );
});

Deno.test("attributes: Lenovo's limit on saves is kept by one save, or by a refusal", async () => {
  const names = Array.from({ length: 49 }, (_, n) => `S${n}`),
    line = names.map((name) => `$${name}=Linux`).join(" ");
  using folder = scratch(
    driverFiles("fw/thinklmi", Object.fromEntries(names.map((name) => [name, LENOVO.Sleep]))),
  );
  const refused = await on(folder, line);
  assert.ok(/takes 48 saves/.test(refused.notes) && refused.writes.length === 0);
  folder.write("fw/thinklmi/attributes/save_settings", "single\n");
  const failed = await on(folder, "$S0=Linux $S1=Linux", {
    refuse: (write) => write === "S1=Linux" && "EINVAL",
  });
  assert.deepEqual(failed.writes, [
    "save_settings=bulk",
    "S0=Linux",
    "S0=Windows 10",
    "save_settings=single",
  ]);
  assert.deepEqual((await on(folder, line)).writes, [
    "save_settings=bulk",
    ...names.map((name) => `${name}=Linux`),
    "save_settings=save",
    "save_settings=single",
  ]);

  // As the real driver does after one bulk save.
  let mode;
  const refuse = (write) => /^save/.test(write) ? void (mode = write) : /bulk/.test(mode) && "EPERM";
  assert.match((await on(folder, "restore", { refuse })).notes, /Reboot, and try again/);
  const few = await on(folder, '$S0="Windows 10" $S1="Windows 10"', { refuse });
  assert.deepEqual(few.writes.slice(-3), ["save_settings=single", "S0=Windows 10", "S1=Windows 10"]);
});

Deno.test("attributes: HP's bounds, lists and modes, and its password before every write", async () => {
  using folder = scratch(driverFiles("fw/hp-bioscfg", HP, { "Setup Password": ADMIN }));
  const { writes } = await on(folder, '$FastBoot=disable $"UEFI Boot Order"="hdd:usb:1"', { password: "pw" });
  assert.deepEqual(writes, [
    "current_password=pw",
    "Fast Boot=Disable",
    "current_password=pw",
    "UEFI Boot Order=HDD:USB:1;HDD:M.2:1",
    "current_password=",
  ]);
  assert.match((await on(folder, "$Delay=61")).notes, /0 to 60/);
  Deno.chmodSync(folder.at("fw/hp-bioscfg/attributes/Delay/current_value"), 0o444);
  assert.match((await on(folder, "$Delay=5")).notes, /read-only/);
});

Deno.test("attributes: a failed write puts the others back, and the password is cleared", async () => {
  using folder = dell({ Admin: ADMIN });
  const missing = await on(folder, "$Cores=1");
  assert.ok(/--password-file/.test(missing.notes) && missing.exitCode && missing.writes.length === 0);
  const wrong = await on(folder, "$Cores=1 $Stop=60", {
    password: "pw",
    refuse: (write) => !/password/.test(write) && "EACCES",
  });
  assert.deepEqual(wrong.writes, ["current_password=pw", "current_password="]);
  const { writes, notes } = await on(folder, "$Cores=1 $Stop=60", {
    password: "pw",
    refuse: (write) => write === "Stop=60" && "EIO",
  });
  assert.deepEqual(writes.filter((write) => !/=pw$/.test(write)), [
    "Cores=1",
    "current_password=",
    "Cores=CoresAll",
    "current_password=",
  ]);
  assert.match(notes, /Cores: put back[^]*Stop: old/);
});

Deno.test("attributes: the password reaches no file and no output, and the recording is source", async () => {
  using folder = dell({ Admin: ADMIN });
  using secret = scratch({ file: "\uFEFFhunter2\r\n" });
  const start = (...args) =>
    fwsh(["--backend", "firmware-attributes:fw", "--write", "--password-file", secret.at("file"), ...args], {
      cwd: folder.path,
      env: isolated(folder.path),
    });
  const nsh = await start("--record", "x.nsh", "$Cores=1");
  assert.ok(nsh.code && /no bytes/.test(nsh.stderr), nsh.stderr);
  const { code, stdout, stderr } = await start(
    "--record",
    "x.fwsh",
    "-c",
    "find cores\n$Cores=1\nsnapshot s.json",
  );
  assert.equal(code, 0, stderr);
  assert.match(folder.text("x.fwsh"), /^\$Cores=1$/m);
  const files = readdirSync(folder.path, { recursive: true }).filter((name) =>
    Deno.statSync(folder.at(name)).isFile
  );
  assert.doesNotMatch(stdout + stderr + files.map(folder.text).join(), /hunter2/);
  assert.equal((await start("run", files.find((name) => name.endsWith("0001.fwsh")))).code, 0);
  assert.equal(folder.text("fw/dell-wmi-sysman/attributes/Cores/current_value"), "CoresAll\n");
  assert.equal((await start("--check", "run", "x.fwsh")).code, 1);
});

Deno.test("attributes: a snapshot serves diff and a simulator", async () => {
  using folder = dell();
  await on(folder, "snapshot s.json\n$Stop=60");
  assert.deepEqual((await on(folder, "diff s.json")).lines, ["$Stop=60  # Charge Stop (was 90)"]);
  for (const file of [folder.at("s.json"), `${FIXTURES}attributes-v1.json`]) {
    folder.write("copy.json", Deno.readFileSync(file));
    const backend = `sim:${folder.at("copy.json")}`;
    assert.match((await on(folder, "$Lid=Disabled", { backend })).notes, /read-only while/);
    await on(folder, "$Cores=2", { backend });
    assert.deepEqual((await on(folder, "$Cores >v x\necho %x%", { backend })).lines.slice(0, 1), [
      "$Cores=2",
    ]);
  }
});

Deno.test("attributes: a stored commit of version 1 can be restored", async () => {
  using folder = dell();
  await on(folder, "$Stop=60");
  const [entry] = readdirSync(folder.at("state"), { recursive: true }).filter((name) =>
    name.endsWith(".json")
  );
  folder.write(`state/${entry}`, Deno.readFileSync(`${FIXTURES}attribute-commit-v1.json`));
  assert.deepEqual((await on(folder, "restore")).writes, ["Stop=90"]);
});

Deno.test("attributes: in a copy of /sys, one commit covers settings and boot entries", async () => {
  using folder = scratch(driverFiles("sys/class/firmware-attributes/dell-wmi-sysman", DELL));
  writeFolder(folder, "sys/firmware/efi/efivars", DUAL_BOOT);
  const options = { backend: `firmware-attributes:${folder.at("sys/class/firmware-attributes")}` };
  const policy = "$Stop=60\nboot order 0\n$Timeout=1\nsecureboot check";
  assert.match((await on(folder, policy, options)).notes, /Stored 1 setting and 2 variables/);
  assert.equal((await on(folder, policy, { ...options, check: true })).exitCode, 0);
  await on(folder, "restore", options);
  assert.deepEqual((await on(folder, policy, { ...options, check: true })).variables, [
    "Stop",
    "BootOrder",
    "Timeout",
  ]);
});

Deno.test("attributes: in a copy whose equal files are links, a write changes one setting", async () => {
  using folder = dell();
  const file = (name) => folder.at(`fw/dell-wmi-sysman/attributes/${name}/current_value`);
  for (const name of ["Txt", "Lid"]) {
    Deno.removeSync(file(name));
    Deno.symlinkSync(file("Tpm"), file(name));
  }
  await on(folder, "$Tpm=Disabled");
  assert.deepEqual(["Tpm", "Txt", "Lid"].map((name) => Deno.readTextFileSync(file(name))), [
    "Disabled\n",
    "Enabled\n",
    "Enabled\n",
  ]);
});

testNeeding(["fwupdtool"], "attributes: fwupd reads the same values and options", async () => {
  using folder = dell();
  await on(folder, "$Cores=2 $Stop=60 $Asset=Lab");
  const env = {
    FWUPD_SYSFSFWATTRIBDIR: folder.at("fw"),
    FWUPD_LOCALSTATEDIR: folder.at("var"),
    FWUPD_LOCKDIR: folder.path,
  };
  const { stdout, stderr } = await run(["fwupdtool", "get-bios-settings", "--json"], { env });
  assert.match(stdout, /^\{/, stderr);
  const theirs = JSON.parse(stdout).BiosSettings.filter(({ Name }) => Name !== "pending_reboot")
    .map((each) => [each.Name, each.BiosSettingCurrentValue, each.BiosSettingPossibleValues ?? []]);
  const ours = (await on(folder, "find")).events.filter(({ kind }) => kind === "setting")
    .map(({ name, value, options }) => [name, value, options.map(({ label }) => label)]);
  assert.deepEqual(ours.sort(), theirs.sort());
});

Deno.test("attributes: the net recording is by name too", async () => {
  using folder = dell();
  const { notes } = await on(folder, '$Cores=1 $Stop=60\n$Cores=CoresAll $Asset="a b"\nsave net.fwsh -net');
  assert.deepEqual(folder.text("net.fwsh").match(/^\$[^#\n]*[^#\s]/gm), ["$Stop=60", '$Asset="a b"'], notes);
});

Deno.test("attributes: apply takes a list by the menu's names, whole or not at all", async () => {
  using folder = dell();
  const list =
    "- Friday [Enable]\nAuto On Time = SelectDays\nCharge Stop -> 60\nAsset Tag: lab 12\nTPM: on\n";
  Deno.writeTextFileSync(folder.at("list.txt"), `${list}Active Cores = 0\n`);
  const whole = await on(folder, "apply list.txt");
  assert.ok(whole.exitCode && whole.writes.length === 0, whole.notes);
  const { events, writes } = await on(folder, "apply list.txt -skip");
  assert.deepEqual(
    events.filter(({ kind }) => kind === "list-line").map(({ outcome }) => outcome),
    ["set", "set", "set", "set", "already so", "no such option"],
  );
  assert.deepEqual(writes.toSorted(), ["Asset=lab 12", "AutoOn=SelectDays", "AutoOnFri=Enabled", "Stop=60"]);
  assert.ok(writes.indexOf("AutoOn=SelectDays") < writes.indexOf("AutoOnFri=Enabled"), writes.join());
});

Deno.test("attributes: apply -skip passes over what is read-only", async () => {
  using folder = scratch({ ...driverFiles("fw/thinklmi", LENOVO), "list.txt": "Fixed = B\nSleep = Linux\n" });
  const { writes, lines } = await on(folder, "apply list.txt -skip");
  assert.deepEqual(writes, ["Sleep=Linux"]);
  assert.match(lines.join("\n"), /Fixed = B \(it is read-only\)/);
});

Deno.test("attributes: apply -skip passes over what a rule locks, unless the list unlocks it", async () => {
  using folder = dell();
  folder.write("locked.txt", "Lid = Disabled\nStop = 60\n");
  folder.write("opened.txt", "Lid = Disabled\nWake = Disabled\n");
  assert.deepEqual((await on(folder, "apply locked.txt")).writes, []);
  const { writes, lines, exitCode } = await on(folder, "apply locked.txt -skip");
  assert.deepEqual([writes, exitCode], [["Stop=60"], 0]);
  assert.match(lines.join("\n"), /Lid = Disabled \(it is read-only while Wake is LanOnly\)/);
  assert.deepEqual((await on(folder, "apply opened.txt")).writes, ["Wake=Disabled", "Lid=Disabled"]);
});

Deno.test("attributes: apply gives a string the text that the list has", async () => {
  using folder = scratch(driverFiles("fw/thinklmi", LENOVO));
  for (
    const [line, text] of [
      ["Owner = [01/01/2019]", "[01/01/2019]"],
      ["- Owner: [00:00:00]", "[00:00:00]"],
      ["| Owner | [a] |", "[a]"],
      ["Owner = [a] and [b]", "[a] and [b]"],
      ["Owner [as the menu shows it]", "as the menu shows it"],
      ['Owner = "[b]"  # a remark', "[b]"],
      ["Owner = 'tis Bob's", "'tis Bob's"],
      ["Owner = a__b*", "a__b*"],
      ["* **Owner**: `c__d`", "c__d"],
      ["**Owner: bold**", "bold"],
      ["**Owner:** plain", "plain"],
      ["Owner = Lab #7 (east).", "Lab #7 (east)."],
      ['Owner = ""', ""],
    ]
  ) {
    folder.write("list.txt", line);
    const { writes, notes } = await on(folder, "apply list.txt");
    assert.deepEqual(writes, [`Owner=${text}`], `${line}\n${notes}`);
  }
});
