import type { SubcommandTable } from "./subcommand.ts";

export const SUBCOMMANDS: SubcommandTable = {
  run: () => import("./run.ts"),
  test: () => import("./test.ts"),
  check: () => import("./check.ts"),
  transpile: () => import("./transpile.ts"),
  verify: () => import("./verify.ts"),
  stick: () => import("./stick.ts"),
  catalog: () => import("./catalog.ts"),
  image: () => import("./image.ts"),
  acpiview: () => import("./acpiview.ts"),
  lsp: () => import("./lsp.ts"),
  completions: () => import("./completions.ts"),
  manual: () => import("./manual.ts"),
};
