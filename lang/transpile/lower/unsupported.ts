import { Status } from "../../../backends/common/errors.ts";
import { PieceError } from "../../syntax/operation.ts";
import type { Piece } from "../../syntax/words.ts";

/** Something that runs in fwsh, but that no script for the real shell can do. */
export function unsupported(message: string, piece: Piece, hint: string): PieceError {
  return new PieceError(message, piece, hint, Status.Unsupported);
}
