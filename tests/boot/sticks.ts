// Makes sticks with the command, and sits at the serial line of the machine that boots them.
import assert from "node:assert/strict";
import { bootFirmware } from "../../backends/boot/boot_vm.ts";
import { demoVariables } from "../../backends/catalog/demo.ts";
import { openNvramImage } from "../../backends/variables/nvram_image.ts";
import { fwsh } from "../support.ts";
import { readdirSync } from "node:fs";

export const CHOICE = /^Choice, .*: $/, SURE = /^Type y to go on: $/, DONE = /^Press Enter for the menu: $/;
export const PROMPT = /^(FS\d:\\.*|Shell)> $/i;

const SETTINGS = demoVariables().filter(({ name }) => name.includes("Setup"));

/** OVMF's flash with the demo's settings, or with these variables over those of `flash`. */
export function flashWith(
  variables = SETTINGS,
  flash = Deno.readFileSync("/usr/share/OVMF/OVMF_VARS_4M.fd"),
) {
  const store = openNvramImage("OVMF", flash);
  for (const variable of variables) store.write(variable);
  return flash;
}

export const settingsIn = (flash) =>
  openNvramImage("OVMF", flash).variables().filter(({ name }) => name.includes("Setup"));

/** Each byte that is not as on the demo machine, as `Variable:offset=value` in hex. */
export function changedIn(flash) {
  const found = settingsIn(flash);
  assert.equal(found.length, SETTINGS.length);
  return SETTINGS.flatMap(({ name, guid, data }) => {
    const now = found.find((variable) => variable.name === name && variable.guid === guid).data;
    return [...now.keys()].filter((at) => now[at] !== data[at]).map((at) =>
      `${name}:${at.toString(16)}=${now[at].toString(16)}`
    );
  }).sort();
}

/** Answers each prompt in turn with its line. */
export function typing(...steps) {
  return (line) => steps[0]?.[0].test(line) ? `${steps.shift()[1]}\r` : undefined;
}

/** Picks an item of the menu, says yes to its changes, and goes back. */
export const agreeTo = (item) => [[CHOICE, item], [SURE, "y"], [DONE, ""]];
export const TURN_OFF = [CHOICE, "o"];

export async function make(folder, ...args) {
  const { code, stderr } = await fwsh(args, { cwd: folder.path });
  assert.equal(code, 0, stderr);
}

/** Boots the folder `usb`, and leaves in it what the machine wrote there. */
export async function boot(folder, steps, options = {}) {
  const paths = readdirSync(folder.at("usb"), { recursive: true }).filter((path) =>
    Deno.statSync(folder.at(`usb/${path}`)).isFile
  );
  const files = new Map(paths.map((path) => [path, folder.bytes(`usb/${path}`)]));
  const result = await bootFirmware({
    files,
    flash: flashWith(),
    emulate: true,
    seconds: 400,
    answer: typing(...steps),
    ...options,
  });
  assert.equal(result.ending, "reset", result.console);
  for (const [path, content] of result.files) if (!path.endsWith("/")) folder.write(`usb/${path}`, content);
  return {
    ...result,
    changed: changedIn(result.flash),
    menus: result.console.split(/^(?=fwsh stick, )/m).slice(1),
  };
}
