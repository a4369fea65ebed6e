// Windows's paths. wine_test.ts runs this on Deno's Windows build.
import assert from "node:assert/strict";
import { baseNameOf, folderOf, pathIn } from "../../backends/host/files.ts";
import { expandWildcards, typedPath } from "../../backends/host/typed_paths.ts";
import { fwsh, LAPTOP_DUMP, ROOT, scratch } from "../support.ts";

const namesIn = (path) => Array.from(Deno.readDirSync(path), ({ name }) => name).sort();

async function succeed(folder, args, env) {
  const result = await fwsh(args, { cwd: folder.path, env });
  assert.equal(result.code, 0, result.stderr);
  return result;
}

Deno.test("windows paths: a path's folder and name, and a name in a folder", () => {
  const cases = [
    ["C:rel.json", "C:", "rel.json", "C:x\\y"],
    ["C:", "C:", "", "C:x\\y"],
    ["C:\\", "C:\\", "", "C:\\x\\y"],
    ["C:a/b.json", "C:a/", "b.json", "C:a\\x\\y"],
    ["\\\\server\\share\\b", "\\\\server\\share\\", "b", "\\\\server\\share\\x\\y"],
    ["b.json", ".\\", "b.json", ".\\x\\y"],
    ["b", ".\\", "b", ".\\x\\y"],
  ];
  for (const [path, ...wanted] of cases) {
    assert.deepEqual([folderOf(path), baseNameOf(path), pathIn(folderOf(path), "x/y")], wanted, path);
  }
  assert.equal(typedPath("\\\\?\\C:\\a"), "C:\\a");
  assert.equal(typedPath("\\\\?\\UNC\\server\\share"), "\\\\server\\share");
  assert.equal(typedPath("\\\\?\\Volume{1}\\"), "\\\\?\\Volume{1}\\");
});

Deno.test("windows paths: wildcards ignore case, and brackets are letters", () => {
  using folder = scratch({ "a.nsh": "", "B.NSH": "", "a.nsh.bak": "", "[a].nsh": "" });
  const matches = (pattern) => expandWildcards(folder.at(pattern)).map(baseNameOf);
  assert.deepEqual(matches("*.nsh"), ["B.NSH", "[a].nsh", "a.nsh"]);
  assert.deepEqual(matches("?.nsh"), ["B.NSH", "a.nsh"]);
  assert.deepEqual(matches("[a]*"), ["[a].nsh"]);
  assert.deepEqual(matches("a*a*"), ["a.nsh.bak"]);
  assert.deepEqual(matches("*.txt"), ["*.txt"]);
});

Deno.test("windows paths: a drive's current folder, \\\\?\\ and ~ all reach one simulator", async () => {
  using folder = scratch();
  const drive = folder.path.slice(0, 2), env = { USERPROFILE: folder.path };
  await succeed(folder, ["--backend", `sim:${drive}rel.json`, "Setup:2=1"]);
  await succeed(folder, ["--backend", `sim:\\\\?\\${folder.path}\\rel.json`, "Setup:3=2"]);
  const { stdout } = await succeed(folder, ["--backend", "sim:~\\rel.json", "Setup:2(2)"], env);
  assert.match(stdout, /=0x0201/);
  assert.deepEqual(namesIn(folder.path).filter((name) => !name.endsWith(".lock")), ["rel.json"]);
});

Deno.test("windows paths: NUL takes output and leaves no file, and other devices are refused", async () => {
  using folder = scratch({ "a.fwsh": "Setup:2=1" });
  await succeed(folder, ["transpile", "a.fwsh", "-o", "NUL"]);
  await succeed(folder, ["--record", "nul", "Setup:2=1"]);
  const { code, stderr } = await fwsh(["transpile", "a.fwsh", "-o", "con.nsh"], { cwd: folder.path });
  assert.deepEqual([code, /for a device/.test(stderr)], [2, true], stderr);
  assert.deepEqual(namesIn(folder.path), ["a.fwsh"]);
});

Deno.test("windows paths: check takes *.nsh, and fwsh opens a file by its drive's path", async () => {
  using folder = scratch({
    "s/a.nsh": "goto one",
    "s/b.nsh": "goto two",
    "my bios": Deno.readFileSync(LAPTOP_DUMP),
  });
  const { stdout } = await fwsh(["check", "s\\*.nsh"], { cwd: folder.path });
  assert.deepEqual(stdout.match(/^s\\.\.nsh(?=:.*error)/gm), ["s\\a.nsh", "s\\b.nsh"]);
  for (const path of [folder.at("my bios"), `${folder.path.slice(0, 2)}my bios`]) {
    assert.match((await succeed(folder, [path, "find", "dock"])).stdout, /Dock Present/);
  }
});

Deno.test("windows paths: a stick is made behind \\\\?\\, and messages have one kind of slash", async () => {
  using folder = scratch({ "a.fwsh": "Setup:2=1", "taken/EFI/BOOT/BOOTX64.EFI": "theirs" });
  const stick = (path) => ["stick", "a.fwsh", path, "--shell", `${ROOT}efi/bin/stand-in-x64.efi`];
  await succeed(folder, stick(`\\\\?\\${folder.at("usb")}`));
  assert.ok(namesIn(folder.at("usb/EFI/BOOT")).includes("BOOTX64.EFI"));
  const { stderr } = await fwsh(stick(".\\taken\\"), { cwd: folder.path });
  assert.match(stderr, /taken\\EFI\\BOOT\\BOOTX64\.EFI/);
});
