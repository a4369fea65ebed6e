// The release archives, unpacked and run as a newcomer would: no Node, no network, and an empty home.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { VERSION } from "../../backends/common/version.ts";
import { BIOS } from "../image/build.ts";
import { ROOT, run, scratch, succeed, testNeeding } from "../support.ts";
import { windowsPath, WINE, wine } from "../windows/wine.ts";

const RELEASE = ["apt-get", "dpkg-deb", "npm", "tar", "zip", "7z"];

/** Builds a platform's archive, and unpacks it as `my tools`. `work` holds a vendor's download. */
async function unpackRelease(folder, platform, ending) {
  await succeed([Deno.execPath(), "task", "release", platform, "--out", folder.at("dist")], { cwd: ROOT });
  const name = `fwsh-${VERSION}-${platform}`, archive = `dist/${name}${ending}`;
  const hash = createHash("sha256").update(folder.bytes(archive)).digest("hex");
  assert.equal(folder.text("dist/SHA256SUMS"), `${hash}  ${name}${ending}\n`);
  await succeed(ending === ".zip" ? ["7z", "x", archive] : ["tar", "xzf", archive], { cwd: folder.path });
  Deno.renameSync(folder.at(name), folder.at("my tools"));

  folder.write("work/bios.bin", BIOS);
  await succeed(["7z", "a", "-sdel", "BIOS update.7z", "bios.bin"], { cwd: folder.at("work") });
  Deno.mkdirSync(folder.at("home"));
}

/** A proxy that stands for the whole network. It answers nothing, and counts who tries. */
function deadNetwork() {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 }),
    address = `http://127.0.0.1:${listener.addr.port}`;
  const network = {
    attempts: 0,
    env: { HTTP_PROXY: address, HTTPS_PROXY: address, NO_PROXY: "", NPM_CONFIG_REGISTRY: address },
    [Symbol.dispose]: () => listener.close(),
  };
  (async () => {
    for await (const connection of listener) {
      network.attempts++;
      connection.close();
    }
  })();
  return network;
}

/** From the vendor's download to a stick. `launch` runs the launcher in `work`. */
async function assertMainJob(folder, launch) {
  const fwsh = async (...args) => {
    const { code, stdout, stderr } = await launch(args);
    assert.equal(code, 0, `${args.join(" ")}\n${stdout}${stderr}`);
    return stdout;
  };
  const bios = "BIOS update.7z";
  assert.match(await fwsh(bios, "find", "cfg", "lock"), /^Setup:0x10 {2}# CFG Lock/);
  await fwsh(bios, "--record", "lock.nsh", "$CFG Lock=Enabled");
  await fwsh("stick", "lock.nsh", "usb", "--catalog", bios);
  const shell = folder.bytes("my tools/lib/shellx64.efi");
  assert.ok(shell.length > 500_000);
  assert.deepEqual(folder.bytes("work/usb/EFI/BOOT/BOOTX64.EFI"), shell);
  const replay = await fwsh(
    bios,
    "--backend",
    "sim:m.json",
    "--fs0",
    "usb",
    "-c",
    "lock.nsh",
    "-c",
    "Setup:0x10",
  );
  assert.match(replay, /^Setup:0x10=0x01 .*Enabled\n$/m);
  await fwsh("stick", "lock.nsh", "usb.img", "--catalog", bios);
  assert.deepEqual([...folder.bytes("work/usb.img").subarray(510, 512)], [0x55, 0xAA]);
  assert.equal((await launch(["Nope:0"])).code, 14);
}

testNeeding(
  [...RELEASE, "strace"],
  "release: the Linux archive goes from a vendor's download to a stick",
  async (test) => {
    using folder = scratch();
    using network = deadNetwork();
    await unpackRelease(folder, `linux-${Deno.build.arch === "x86_64" ? "x64" : "arm64"}`, ".tar.gz");
    const bare = (command, PATH = folder.at("home")) => {
      const env = Object.entries({ HOME: folder.at("home"), PATH, ...network.env }).map((pair) =>
        pair.join("=")
      );
      return ["env", "-i", ...env, ...command];
    };
    const options = { cwd: folder.at("work") }, launcher = folder.at("my tools/fwsh");
    await assertMainJob(folder, (args) => run(bare([launcher, ...args]), options));

    await test.step("every piece of the program loads", async () => {
      const pieces = readdirSync(folder.at("my tools/lib/fwsh")).filter((name) =>
        /(?<!^main)\.js$/.test(name)
      );
      folder.write("my tools/all.js", pieces.map((name) => `import "./lib/fwsh/${name}";`).join("\n"));
      await succeed(
        bare([folder.at("my tools/lib/deno"), "run", "-A", "--no-config", folder.at("my tools/all.js")]),
      );
      for (const name of pieces) {
        assert.ok(
          !folder.text(`my tools/lib/fwsh/${name}`).includes("/deno/npm/"),
          name,
        );
      }
    });

    await test.step("a plain read loads two files, also through a link to the launcher", async () => {
      Deno.symlinkSync(launcher, folder.at("link"));
      const traced = ["strace", "-f", "-e", "trace=openat", "-o", "calls", folder.at("link"), "SaSetup:0x05"];
      await succeed(bare(traced, "/usr/bin:/bin"), options);
      assert.equal(new Set(folder.text("work/calls").match(/lib\/fwsh\/[^"]*\.js"/g)).size, 2);
    });

    await test.step("each part has its licence", () => {
      const licences = readdirSync(folder.at("my tools/licences"), { recursive: true }).join("\n");
      for (
        const file of [
          /^deno\/LICENSE/m,
          /^uefi-shell\/copyright/m,
          /^js-fatfs.*\/LICENSE/m,
          /^7z-wasm.*\/unRar/m,
          /^7z-wasm.*\/LGPL/m,
          /^vscode-jsonrpc.*\/License/m,
        ]
      ) {
        assert.match(licences, file);
      }
    });
    assert.equal(network.attempts, 0);
  },
);

testNeeding([...RELEASE, ...WINE], "release: the Windows archive does the same under Wine", async () => {
  using folder = scratch();
  using network = deadNetwork();
  await unpackRelease(folder, "windows-x64", ".zip");
  // The first run sets Wine up, which needs the network.
  const setUp = await wine(["cmd", "/c", "exit"]);
  assert.equal(setUp.code, 0, setUp.stderr);
  const home = windowsPath(folder.at("home"));
  await assertMainJob(folder, (args) => {
    // Wine sets the account's folders itself, so a batch file moves them.
    const lines = [
      "@echo off",
      ...["USERPROFILE", "LOCALAPPDATA", "DENO_DIR"].map((name) => `set ${name}=${home}`),
      ...["XDG_CACHE_HOME", "XDG_STATE_HOME"].map((name) => `set ${name}=`),
      [windowsPath(folder.at("my tools/fwsh.cmd")), ...args].map((word) =>
        word.includes(" ") ? `"${word}"` : word
      ).join(" "),
    ];
    folder.write("work/typed.cmd", lines.join("\r\n") + "\r\n");
    return wine(["cmd", "/c", "typed.cmd"], { cwd: folder.at("work"), env: network.env });
  });
  assert.equal(network.attempts, 0);
});
