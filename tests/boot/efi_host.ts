// fwsh.efi's source, built for the host with the address and undefined-behaviour sanitizers.
import assert from "node:assert/strict";
import { guidBytes } from "../../backends/common/guid.ts";
import { decodeUtf16, encodeLatin1, encodeUtf16 } from "../../backends/common/text.ts";
import { COMMON_FLAGS, SOURCE_FOLDER, SOURCES } from "../../efi/build.ts";
import { ROOT, run, scratch, testNeeding } from "../support.ts";
import { VARIABLES } from "./table.ts";

const folder = scratch();
addEventListener("unload", () => folder[Symbol.dispose]());
let compiled;

async function compile() {
  const { code, stderr } = await run([
    "clang",
    ...[...COMMON_FLAGS, "-Wno-unused-parameter", "-gline-tables-only", "-I", "."],
    ...["-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
    ...["-o", folder.at("host"), ...SOURCES],
    ...["host_firmware.c", "host_volume.c"].map((name) => `${ROOT}tests/boot/${name}`),
  ], { cwd: SOURCE_FOLDER });
  assert.equal(code, 0, stderr);
  return folder.at("host");
}

export const test = (name, body) => testNeeding(["clang"], name, body);

const terminated = (text) => encodeUtf16(`${text}\0`).toHex();

/** SMBIOS structures of the types 0, 1 and 2, as DMTF's specification lays them out. */
export function smbiosOf({ biosVersion = "1.0", board = "Board", serial = "S1", uuid = 0xAB } = {}) {
  const structure = (fields, ...strings) => [...fields, ...encodeLatin1(`${strings.join("\0")}\0\0`)];
  return Uint8Array.from([
    ...structure([0, 9, 0, 0, 1, biosVersion ? 2 : 0, 0, 0, 0], "Vendor", biosVersion || "unused"),
    ...structure([1, 24, 1, 0, 0, 0, 0, serial ? 1 : 0, ...new Array(16).fill(uuid)], serial || "unused"),
    ...structure([2, 8, 2, 0, 0, 1, 0, 0], board),
    ...[127, 4, 3, 0, 0, 0],
  ]);
}

function devicePathOf(path) {
  const name = encodeUtf16(`${path}\0`);
  return Uint8Array.of(4, 4, 4 + name.length, 0, ...name, 0x7F, 0xFF, 4, 0).toHex();
}

function fileLines(files) {
  const entries = [...files instanceof Map ? files : Object.entries(files)];
  const folders = entries.flatMap(([path]) =>
    [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1))
  );
  return [...[...new Set(folders)].map((path) => [path, new Uint8Array()]), ...entries]
    .map(([path, content]) => `file ${terminated(`/${path}`.replaceAll("/", "\\"))} ${content.toHex()}`);
}

/** The lines for host_firmware.c. After a scene's first call, what is left out stays as it was. */
function linesOf(
  {
    args = "",
    line,
    input,
    keys,
    variables,
    faults = {},
    files = {},
    smbios,
    path,
    hasShell,
    allocations = -1,
    writes,
  },
) {
  return [
    `line ${(line ?? encodeUtf16(`"FS0:\\any name.efi" ${args}`)).toHex()}`,
    ...input ? [`input ${input.toHex()}`] : [],
    ...keys ? [`keys ${encodeLatin1(keys).toHex()}`] : [],
    ...smbios ? [`smbios ${smbios.toHex()}`] : [],
    ...path ? [`path ${devicePathOf(path)}`] : [],
    ...hasShell === false ? ["no-shell"] : [],
    ...writes === undefined ? [] : [`writes ${writes}`],
    ...variables ? ["no-variables"] : [],
    ...(variables ?? []).map(({ name, guid, data }) =>
      `variable ${faults[name] ?? "-"} ${terminated(name)} ${guidBytes(guid).toHex()} ${data.toHex()}`
    ),
    ...fileLines(files),
    `allocations ${allocations}`,
    "call",
  ];
}

function resultOf(report) {
  const all = (kind) => [...report.matchAll(new RegExp(`^${kind} (.*)`, "gm"))].map(([, hex]) => hex);
  const texts = (kind) => all(kind).map((hex) => decodeUtf16(Uint8Array.fromHex(hex)));
  const paths = (kind) => texts(kind).map((path) => path.slice(1).replaceAll("\\", "/"));
  const contents = all("content");
  return {
    status: parseInt(all("status")[0], 16),
    text: texts("print").join("").replaceAll("\r\n", "\n"),
    sets: texts("set"),
    data: all("data"),
    rebooted: all("reset").length > 0,
    env: texts("env"),
    written: Object.fromEntries(
      paths("file").map((path, index) => [path, Uint8Array.fromHex(contents[index])]),
    ),
    removed: paths("removed"),
  };
}

/**
 * Plays each scene, a list of calls, on a fresh machine, and gives each call's result. `faults` maps a variable's
 * name to one of host_firmware.c's letters, and `writes` is the status with which the volume refuses a write.
 */
export async function scenes(all) {
  const stdin = all.flatMap(([first, ...rest]) => [
    ...[{ variables: VARIABLES, smbios: smbiosOf(), path: "\\fwsh.efi", ...first }, ...rest].flatMap(linesOf),
    "restart",
  ]).join("\n");
  const { code, stdout, stderr } = await run([await (compiled ??= compile())], { stdin: `${stdin}\n` });
  assert.equal(code, 0, stderr);
  const results = stdout.split(/(?<=^status ..\n)/m).map(resultOf);
  return all.map(({ length }) => results.splice(0, length));
}

export const scene = async (...requests) => (await scenes([requests]))[0];

/** Makes each call on a fresh machine. */
export const calls = async (requests) => (await scenes(requests.map((request) => [request]))).flat();
export const call = async (request) => (await calls([request]))[0];
