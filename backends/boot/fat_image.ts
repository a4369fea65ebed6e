import * as Fat from "js-fatfs";
// The library would read this from beside its own source, which a bundle does not have.
import wasmBinary from "js-fatfs/dist/fatfs.wasm" with { type: "bytes" };
import { FwshError, Status } from "../common/errors.ts";
import type { Files } from "./files.ts";

const SECTOR_BYTES = 512;
const MEBIBYTE = 1024 * 1024;
/** Enough for FAT32, which is all that some firmware boots from, and for many backups and captures. */
const FREE_BYTES = 64 * MEBIBYTE;

/** Files by their paths from the root, in any case. */
export interface FatVolume {
  kindOf(path: string): "file" | "folder" | undefined;
  read(path: string): Uint8Array;
  list(folder: string): string[];
  /** Makes a file that is not there, with its folders. */
  write(path: string, content: Uint8Array): void;
  remove(path: string): void;
}

/** A disk image with a partition table and one FAT32 volume that holds the files. */
export async function makeFatImage(files: Files): Promise<Uint8Array> {
  const contentBytes = files.values().reduce((sum, content) => sum + content.length + 2 * SECTOR_BYTES, 0);
  const image = new Uint8Array(FREE_BYTES + Math.floor(1.05 * contentBytes / MEBIBYTE) * MEBIBYTE);
  const fat = await driverFor(image);
  const format = { fmt: Fat.FM_FAT32, n_fat: 2, align: 0, n_root: 0, au_size: SECTOR_BYTES };
  check(fat.f_mkfs("", format, fat.malloc(MEBIBYTE), MEBIBYTE), "format the image");
  mount(fat);
  for (const [path, content] of files) writeFile(fat, path, content);
  return image;
}

/** Every file and folder in a disk image. */
export async function readFatImage(image: Uint8Array): Promise<Files> {
  const fat = await driverFor(image);
  mount(fat);
  return new Map(readFolder(fat, ""));
}

/** The volume in a disk image. A change to it changes the image's bytes. */
export async function openFatImage(image: Uint8Array): Promise<FatVolume> {
  const fat = await driverFor(image);
  mount(fat);
  const entry = fat.malloc(Fat.sizeof_FILINFO);
  const kindOf = (path: string) => {
    if (fat.f_stat(path.replace(/\/$/, ""), entry) !== Fat.FR_OK) return undefined;
    return fat.FILINFO_fattrib(entry) & Fat.AM_DIR ? "folder" : "file";
  };
  return {
    kindOf,
    read: (path) => (kindOf(path), readFile(fat, path, fat.FILINFO_fsize(entry))),
    list: (path) => kindOf(path) === "folder" ? [...entriesOf(fat, path)].map(({ name }) => name) : [],
    write: (path, content) => writeFile(fat, path, content),
    remove: (path) => check(fat.f_unlink(path), `delete ${path}`),
  };
}

function driverFor(image: Uint8Array): Promise<Fat.FatFs> {
  const sectors = (first: number, count: number) =>
    image.subarray(first * SECTOR_BYTES, (first + count) * SECTOR_BYTES);
  const isInside = (first: number, count: number) => sectors(first, count).length === count * SECTOR_BYTES;
  const diskio: Fat.DiskIO = {
    initialize: () => 0,
    status: () => 0,
    read(fat, _drive, buffer, first, count) {
      if (!isInside(first, count)) return Fat.RES_ERROR;
      fat.HEAPU8.set(sectors(first, count), buffer);
      return Fat.RES_OK;
    },
    write(fat, _drive, buffer, first, count) {
      if (!isInside(first, count)) return Fat.RES_ERROR;
      sectors(first, count).set(fat.HEAPU8.subarray(buffer, buffer + count * SECTOR_BYTES));
      return Fat.RES_OK;
    },
    ioctl(fat, _drive, request, answer) {
      if (request === Fat.GET_SECTOR_COUNT) fat.setValue(answer, image.length / SECTOR_BYTES, "i32");
      if (request === Fat.GET_SECTOR_SIZE) fat.setValue(answer, SECTOR_BYTES, "i16");
      if (request === Fat.GET_BLOCK_SIZE) fat.setValue(answer, 1, "i32");
      return Fat.RES_OK;
    },
  };
  const options = { diskio, codepage: 437, wasmBinary };
  return Fat.create(options);
}

function mount(fat: Fat.FatFs): void {
  check(fat.f_mount(fat.malloc(Fat.sizeof_FATFS), "", 1), "mount the image");
}

function writeFile(fat: Fat.FatFs, path: string, content: Uint8Array): void {
  for (const { index } of path.matchAll(/\//g)) {
    const result = fat.f_mkdir(path.slice(0, index));
    if (result !== Fat.FR_EXIST) check(result, `make the folder of ${path}`);
  }
  if (path.endsWith("/")) return;
  withFile(fat, path, Fat.FA_WRITE | Fat.FA_CREATE_NEW, content.length, (file, buffer, moved) => {
    fat.HEAPU8.set(content, buffer);
    return fat.f_write(file, buffer, content.length, moved);
  });
}

function* entriesOf(
  fat: Fat.FatFs,
  path: string,
): Generator<{ name: string; isFolder: boolean; size: number }> {
  const folder = fat.malloc(Fat.sizeof_DIR), entry = fat.malloc(Fat.sizeof_FILINFO);
  check(fat.f_opendir(folder, `/${path}`), `open ${path}`);
  while (fat.f_readdir(folder, entry) === Fat.FR_OK && fat.FILINFO_fname(entry) !== "") {
    const isFolder = (fat.FILINFO_fattrib(entry) & Fat.AM_DIR) !== 0;
    yield { name: fat.FILINFO_fname(entry), isFolder, size: fat.FILINFO_fsize(entry) };
  }
  fat.f_closedir(folder);
}

function* readFolder(fat: Fat.FatFs, path: string): Generator<[string, Uint8Array]> {
  for (const { name, isFolder, size } of entriesOf(fat, path)) {
    if (isFolder) {
      yield [`${path}${name}/`, new Uint8Array()];
      yield* readFolder(fat, `${path}${name}/`);
    } else yield [path + name, readFile(fat, path + name, size)];
  }
}

function readFile(fat: Fat.FatFs, path: string, size: number): Uint8Array {
  const content = new Uint8Array(size);
  withFile(fat, path, Fat.FA_READ, size, (file, buffer, moved) => {
    const result = fat.f_read(file, buffer, size, moved);
    content.set(fat.HEAPU8.subarray(buffer, buffer + size));
    return result;
  });
  return content;
}

/** Opens a file for one transfer of `size` bytes. The callback's arguments point into the driver's memory. */
function withFile(
  fat: Fat.FatFs,
  path: string,
  mode: number,
  size: number,
  transfer: (file: number, buffer: number, moved: number) => number,
): void {
  const pointers = [fat.malloc(Fat.sizeof_FIL), fat.malloc(size + 1), fat.malloc(4)] as const;
  const [file, , moved] = pointers;
  const action = `${mode === Fat.FA_READ ? "read" : "write"} ${path}`;
  check(fat.f_open(file, path, mode), action);
  check(transfer(...pointers), action);
  if (fat.getValue(moved, "i32") !== size) {
    if (mode === Fat.FA_READ) check(Fat.FR_INT_ERR, action);
    throw new FwshError(`Cannot ${action}: the image is full`, {
      status: Status.VolumeFull,
      hint: "Make a new image.",
    });
  }
  check(fat.f_close(file), action);
  for (const pointer of pointers) fat.free(pointer);
}

function check(result: number, action: string): void {
  if (result === Fat.FR_OK) return;
  if (result === Fat.FR_INVALID_NAME || result === Fat.FR_EXIST) {
    throw new FwshError(`Cannot ${action}: FAT cannot hold that name`, {
      hint: 'Rename it. FAT ignores case, and allows none of " * : < > ? \\ |',
    });
  }
  throw new FwshError(`Cannot ${action}: FAT error ${result}`, { status: Status.VolumeCorrupted });
}
