import assert from "node:assert/strict";
import { isWindowsDevice } from "../../backends/host/files.ts";
import { cleanPath, matchesPattern } from "../../backends/volume/paths.ts";
import { Volumes } from "../../backends/volume/volumes.ts";
import { exists, FUZZ_SCALE, fwsh, scratch, seeded, testNeeding } from "../support.ts";
import { filesBelow, openSession, rehearse, rehearseIn } from "./rehearse.ts";

const bytes = (text) => new TextEncoder().encode(text);
const SECRET = "outside the volume";

/** A volume with every kind of link to a folder beside it. Windows lets only administrators make links. */
function volumeWithLinks() {
  const folder = scratch({
    "outside/secret.txt": SECRET,
    "volume/a.txt": "alpha",
    "volume/box/c.txt": "gamma",
  });
  if (Deno.build.os === "windows") return folder;
  Deno.symlinkSync("../outside", folder.at("volume/folder-link"));
  Deno.symlinkSync("../outside/secret.txt", folder.at("volume/file-link"));
  Deno.symlinkSync("../outside/new.txt", folder.at("volume/dangling"));
  Deno.symlinkSync("../../outside", folder.at("volume/box/nested-link"));
  Deno.symlinkSync("loop", folder.at("volume/loop"));
  return folder;
}

const WAYS_OUT = (folder) => [
  "..\\outside\\secret.txt",
  "../outside/secret.txt",
  "\\..\\outside\\secret.txt",
  "box\\..\\..\\outside\\secret.txt",
  "fs0:..\\outside\\secret.txt",
  "fs0:\\..\\..\\outside\\*",
  '".. \\outside\\secret.txt"',
  "...\\outside\\secret.txt",
  "..",
  "folder-link",
  "folder-link\\secret.txt",
  "FOLDER-LINK\\new.txt",
  "box\\nested-link\\secret.txt",
  "*\\secret.txt",
  "file-link",
  "dangling",
  "loop",
  "C:\\outside\\secret.txt",
  "fs1:\\secret.txt",
  "a.txt:stream",
  `fs0:${folder.at("outside/secret.txt")}`,
  `\\${folder.at("outside/secret.txt")}`,
];

const USES = [
  "type PATH",
  "ls -r PATH",
  "comp PATH a.txt -s 99",
  "cp -r PATH box",
  "cp a.txt PATH",
  "echo x > PATH",
  "echo x >>a PATH",
  "setsize 1 PATH",
  "mkdir PATH",
  "eficompress a.txt PATH",
  "dmpstore -s PATH",
  "mv box\\c.txt PATH",
  "mv PATH moved",
  "cd PATH\ntype secret.txt\ncd \\",
  "rm -q PATH",
];

Deno.test("volumes: no path leads a script out, to read or to write", async () => {
  for (const use of USES) {
    using folder = volumeWithLinks();
    for (const path of WAYS_OUT(folder)) {
      folder.write("volume/main.nsh", `@echo -off\n${use.replace("PATH", path)}\n`);
      const { output } = await rehearseIn(folder.at("volume"));
      assert.doesNotMatch(output, /outside the| {2}secret\.txt/, `${use} with ${path}`);
    }
    assert.deepEqual(filesBelow(folder.at("outside")), { "secret.txt": bytes(SECRET) }, use);
    assert.deepEqual([...Deno.readDirSync(folder.path)].map(({ name }) => name).sort(), [
      "outside",
      "volume",
    ]);
    const volumes = new Volumes([{ folder: folder.at("volume"), overlay: false }]);
    for (const { path, size } of volumes.glob("*", "box\\*")) assert.notEqual(size, SECRET.length, path);
  }
});

testNeeding(
  ["POSIX"],
  "volumes: a link to a file inside is followed, and a hard link's other name is spared",
  async () => {
    using folder = scratch({ "outside.txt": "kept", "volume/a.txt": "alpha" });
    Deno.symlinkSync("a.txt", folder.at("volume/link.txt"));
    Deno.linkSync(folder.at("outside.txt"), folder.at("volume/hard.txt"));
    folder.write("volume/main.nsh", "@echo -off\ntype link.txt\necho more >>a hard.txt\n");
    assert.equal((await rehearseIn(folder.at("volume"))).output, "alpha\n");
    assert.equal(folder.text("volume/hard.txt"), "keptmore\r\n");
    assert.equal(folder.text("outside.txt"), "kept");
  },
);

testNeeding(["POSIX"], "volumes: a name that a link holds is refused with the reason", async () => {
  using folder = volumeWithLinks();
  folder.write("volume/main.nsh", "@echo -off\ncp a.txt file-link\n");
  const { notes, status } = await rehearseIn(folder.at("volume"));
  assert.equal(status, "0xF");
  assert.match(notes.join(), /file-link: on the host that name is a link/);
});

testNeeding(["POSIX"], "volumes: host names that FAT cannot hold are not seen", () => {
  using folder = scratch({ "..\\up": "", "a:b": "", "dot.": "", "line\nbreak": "", "plain": "" });
  const volumes = new Volumes([{ folder: folder.path, overlay: false }]);
  assert.deepEqual(volumes.glob("*").map(({ name }) => name), ["plain"]);
  assert.equal(volumes.pathOfHost(folder.at("..\\up")), undefined);
});

Deno.test("volumes: Windows device names are known in every spelling", () => {
  for (const name of ["con", "NUL.txt", "aux .tar.gz", "COM1", "lpt9.log", "com²", "CONOUT$"]) {
    assert.ok(isWindowsDevice(name), name);
  }
  for (const name of ["console", "com10", "null", "my.con"]) assert.ok(!isWindowsDevice(name), name);
});

Deno.test("volumes: host paths map both ways, on any drive", () => {
  using folder = scratch({ "one/EFI/Boot.nsh": "", "one-more/x": "" });
  const volumes = new Volumes([undefined, { folder: folder.at("one"), overlay: true }]);
  assert.equal(volumes.cwd, "FS1:");
  assert.equal(volumes.hostPath("efi/BOOT.NSH"), folder.at("one/EFI/Boot.nsh"));
  assert.equal(volumes.pathOfHost(folder.at("one/EFI/Boot.nsh")), "FS1:\\EFI\\Boot.nsh");
  assert.equal(volumes.pathOfHost(folder.at("one-more/x")), undefined);
  assert.equal(volumes.resolve("fs0:\\x"), undefined);
  volumes.write("efi\\boot.nsh", bytes("changed"));
  assert.equal(volumes.hostPath("efi\\boot.nsh"), undefined);
});

Deno.test("volumes: a missing folder is an error only once it is used", () => {
  using folder = scratch({ file: "" });
  assert.throws(
    () => new Volumes([{ folder: folder.at("gone"), overlay: false }]).stat("x"),
    /Cannot open FS0: on/,
  );
  assert.throws(() => new Volumes([{ folder: folder.at("file"), overlay: true }]).stat("x"), /not a folder/);
});

Deno.test("overlay: it lists what would have changed, and nothing that is as it was", async () => {
  const lines = ["cp a.txt same.txt", "rm a.txt", "echo x >>a log.txt", "mv old new", "echo x > t", "rm t"];
  using folder = scratch({
    "a.txt": "a",
    "same.txt": "a",
    "old/x.txt": "x",
    "log.txt": "",
    "main.nsh": lines.join("\n"),
  });
  const { session } = await rehearseIn(folder.path, [], { overlay: true });
  assert.deepEqual(session.shell.volumes.overlayChanges().map(({ change, path }) => `${change} ${path}`), [
    "removed FS0:\\a.txt",
    "changed FS0:\\log.txt",
    "created FS0:\\new",
    "created FS0:\\new\\x.txt",
    "removed FS0:\\old",
  ]);
});

Deno.test("overlay: a .nsh file changes files only when --fs0 is given", async () => {
  using folder = scratch({ "keep.txt": "x", "wipe.nsh": "rm -q keep.txt\n" });
  const rehearsal = await fwsh(["run", "wipe.nsh"], { cwd: folder.path });
  assert.match(rehearsal.stderr, /removed FS0:\\keep\.txt/);
  assert.ok(exists(folder.at("keep.txt")));
  await fwsh(["--fs0", ".", "run", "wipe.nsh"], { cwd: folder.path });
  assert.ok(!exists(folder.at("keep.txt")));
});

Deno.test("volumes: mv between two drives on one folder cannot remove its own source", async () => {
  using folder = scratch({ "a.txt": "alpha" });
  const { session } = openSession([folder.path, folder.path], {
    ui: { readKey: () => Promise.resolve("y") },
  });
  await session.runTyped("mv a.txt fs1:\\");
  assert.equal(folder.text("a.txt"), "alpha");
});

Deno.test("volumes: a folder copied into itself under another name stops at FAT's longest path", async () => {
  const { status } = await rehearse(["map work fs0:", "cp -r box work:\\box\\in"], { "box/in/x": "x" });
  assert.equal(status, "0xF");
});

Deno.test("paths: wildcards, with no pattern that takes long", () => {
  for (
    const [name, pattern] of [["Setup", "s*P"], ["é", "É"], ["b1", "[a-c][019]"], ["", "*"], ["a.b", "?.*"]]
  ) {
    assert.ok(matchesPattern(name, pattern), `${name} ${pattern}`);
  }
  for (
    const [name, pattern] of [["ab", "a"], ["d", "[a-c]"], ["a", "*.*"], [
      "a".repeat(250),
      "*a".repeat(100) + "b",
    ]]
  ) {
    assert.ok(!matchesPattern(name, pattern), `${name} ${pattern}`);
  }
  assert.equal(cleanPath("FS0:/a/./b//../../../c/"), "FS0:\\c\\");
});

Deno.test("fuzz: random file commands do the same in an overlay as on the disk", async () => {
  const random = seeded(11);
  const pick = (list) => list[random(list.length)];
  const path = () =>
    pick(["a", "A", "b", "box", "box\\a", "box\\in", "\\box\\in\\b", "..", ".", "?", "box\\*", "fs0:\\"]);
  const forms = [
    "cp -r P P",
    "mv P P",
    "rm -q P",
    "mkdir P",
    "setsize 3 P",
    "cd P",
    "attrib +r P",
    "attrib -r P",
    "type P",
    "touch -r P",
  ];
  for (let round = 0; round < 60 * FUZZ_SCALE; round++) {
    const lines = Array.from({ length: 12 }, () => pick(forms).replaceAll("P", path));
    lines.push("ls -r -a -sfo \\ > \\list", ...[2, 3, 5].map((column) => `parse \\list FileInfo ${column}`));
    const files = { a: "alpha", "box/b": "beta", "box/in/a": "gamma" };
    const [disk, overlay] = [await rehearse(lines, files), await rehearse(lines, files, { overlay: true })];
    assert.equal(overlay.output, disk.output, lines.join("\n"));
  }
});
