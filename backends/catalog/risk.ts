import type { FormQuestion } from "./model.ts";

/** Said once where a risky setting is written. */
export const RISK =
  "A bad memory, clock or voltage value can stop the machine booting, and may survive a CMOS reset.";

const RISKY_PROMPTS = [
  /volt|over.?clock|\b(vcore|vdd\w*|vcc\w*|vpp|vtt\w*|ratio|multiplier|[bfmu]clk|freq(uency)?|timings?|dram|load.?line)\b/i,
  /\b(xmp|expo|d\.?o\.?c\.?p)\b|\bmem(ory)? (profile|speed|clock)|\b(base|ref(erence)?|core|cpu|bus) clock/i,
  /^t[A-Z]{2}/,
  // AMD's: frequency, divisor and voltage ids, boost limits, rails, and the memory bus.
  /\bp.?state ?\d* ?[fdv]id\b|\b(cpu|core|soc|gfx|nb|oc|vr) [fdv]id\b|^[fdv]id$|\b(cpu|nb)[fdv]id\b|\bcustom p.?state/i,
  /curve (optimi[sz]er|shaper)|precision boost|\b(pbo|ppt|tdc|edc|vsoc|cldo\w*|memclk|lclk)\b|boost (clock )?override|\bscalar\b|infinity fabric/i,
  /\b(proc.?odt|rtt.?(nom|wr|park)\w*|gear.?down|cad.?bus|cmd2t|\w+drvstren)\b|^t(c|cw)l\b|^t(ras|rc|rcd\w*|rp|rfc\d?|rrd[sl]|faw|wtr[sl]|wr|rtp|rdrd\w*|wrwr\w*|rdwr|wrrd|cke)\b/i,
];
const RISKY_MENU =
  /memory|dram|ddr|\bumc\b|over.?clock|volt|\bvr\b|tweaker|timing|bclk|custom (core )?p.?states?|precision boost|curve optimi|\bxfr\b/i;

/** Whether it is a memory, clock or voltage setting, where a bad value can stop a machine booting. */
export function isRisky({ prompt, path }: FormQuestion): boolean {
  if (/\block$/i.test(prompt)) return false;
  return RISKY_PROMPTS.some((pattern) => pattern.test(prompt)) ||
    path.some((title) => RISKY_MENU.test(title));
}
