import { FwshError, Status } from "../../common/errors.ts";
import { decodeText } from "../../common/text.ts";
import { baseNameOf } from "../../host/files.ts";
import type { CatalogPart } from "../model.ts";
import { readDump } from "./read.ts";

/** The largest real dumps are about 10 MiB. */
export const MAX_DUMP_BYTES = 128 * 1024 * 1024;
/** So much of a file's start tells text from binary. */
export const SAMPLE_BYTES = 512;

/** Reads a text file's content, whichever dump it is. Throws if it is none. */
export async function readDumpFile(path: string, bytes: Uint8Array): Promise<CatalogPart> {
  const name = baseNameOf(path);
  if (bytes.length > MAX_DUMP_BYTES) {
    throw new FwshError(`Cannot read ${path}: a dump may hold at most ${MAX_DUMP_BYTES >> 20} MiB`, {
      status: Status.BadBufferSize,
      hint: "Check that it is the right file.",
    });
  }
  const part = await readDump(decodeText(bytes));
  if (
    !part && (await import("../../variables/h2ouve.ts")).looksLikeH2ouve(decodeText(bytes.subarray(0, 8192)))
  ) {
    throw new FwshError(`${path} is not a catalog: it is H2OUVE's text of a machine's variables`, {
      hint: `Give it as --backend sim:${path}, and the machine's BIOS as --catalog.`,
    });
  }
  if (!part && (await import("./amisce.ts")).AMISCE_HEADER.test(decodeText(bytes.subarray(0, 8192)))) {
    throw new FwshError(`${path} is an AMISCE export with no questions`, {
      hint: "AMISCE exports none where the BIOS does not publish its forms. Open the BIOS image instead.",
    });
  }
  if (!part) {
    throw new FwshError(
      `${path} is not a catalog: ${bytes.length === 0 ? "it is empty" : "no settings in it"}`,
      {
        hint:
          "Give a BIOS image, a Setup module, or the output of IFRExtractor-RS, Universal IFR Extractor, " +
          "SlimIFR or AMISCE.",
      },
    );
  }
  const notes = part.questions.length > 0 ? part.notes : [...part.notes, "it holds no settings"];
  return { ...part, notes: notes.map((note) => `${name}: ${note}`) };
}

/** Text in any encoding has few control characters besides NUL, and no long run of NUL or 0xFF. */
export function isBinary(bytes: Uint8Array): boolean {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  let odd = 0;
  for (let index = 0; index < sample.length; index++) {
    const byte = sample[index];
    const isFiller = (byte === 0 || byte === 0xFF) && byte === sample[index + 1] &&
      byte === sample[index + 2];
    if (isFiller || (byte > 0 && byte < 9) || (byte > 13 && byte < 26)) odd++;
  }
  return odd > sample.length / 32;
}
