import type { Command } from "../../runtime/command.ts";
import { attrib } from "./attrib.ts";
import { comp } from "./comp.ts";
import { eficompress, efidecompress } from "./compression.ts";
import { setsize, touch, type } from "./contents.ts";
import { cp } from "./cp.ts";
import { cd, mkdir } from "./folders.ts";
import { ls } from "./ls.ts";
import { map } from "./map.ts";
import { mv } from "./mv.ts";
import { parse } from "./parse.ts";
import { rm } from "./rm.ts";
import { vol } from "./vol.ts";

export const commands: Command[] = [
  attrib,
  cd,
  comp,
  cp,
  eficompress,
  efidecompress,
  ls,
  map,
  mkdir,
  mv,
  parse,
  rm,
  setsize,
  touch,
  type,
  vol,
];
