// Numbers with units, as exact fractions: 1.35 V must be 1350 mV and nothing near it.

/** `numerator / denominator` of a base unit. */
export interface Quantity {
  /** `V`, `W`, `A`, `Hz`, `B`, `s`, `Ohm`, `%` or `°C`. */
  readonly base: string;
  readonly numerator: bigint;
  readonly denominator: bigint;
  /** The unit that it was written in, such as `mV`. */
  readonly symbol: string;
}

const K = 1000n, KIB = 1024n;

/** Case is set aside, since forms write `mw`, `Mhz` and `MS`, and no setting is in megawatts or millihertz. */
const UNITS: readonly (readonly [symbol: string, base: string, times: bigint, per: bigint, words: string])[] =
  [
    ["mV", "V", 1n, K, "mv|m(?:illi)?[- ]?volts?"],
    ["V", "V", 1n, 1n, "v|volts?"],
    ["mW", "W", 1n, K, "mw|m(?:illi)?[- ]?watts?"],
    ["W", "W", 1n, 1n, "w|watts?"],
    ["mA", "A", 1n, K, "ma|m(?:illi)?[- ]?amp(?:ere)?s?"],
    ["A", "A", 1n, 1n, "a|amp(?:ere)?s?"],
    ["GHz", "Hz", K ** 3n, 1n, "ghz|gigahertz"],
    ["MHz", "Hz", K ** 2n, 1n, "mhz|megahertz"],
    ["kHz", "Hz", K, 1n, "khz|kilohertz"],
    ["Hz", "Hz", 1n, 1n, "hz|hertz"],
    ["MT/s", "MT/s", 1n, 1n, "mt/s"],
    ["TB", "B", KIB ** 4n, 1n, "ti?b|terabytes?"],
    ["GB", "B", KIB ** 3n, 1n, "gi?b|g(?:iga)?[- ]?bytes?"],
    ["MB", "B", KIB ** 2n, 1n, "mi?b|m(?:ega)?[- ]?bytes?"],
    ["KB", "B", KIB, 1n, "ki?b|k(?:ilo)?[- ]?bytes?"],
    ["bytes", "B", 1n, 1n, "bytes?"],
    ["ns", "s", 1n, K ** 3n, "ns|n(?:ano)?[- ]?sec(?:ond)?s?"],
    ["us", "s", 1n, K ** 2n, "[uµμ]s|(?:[uµμ]|micro)[- ]?sec(?:ond)?s?"],
    ["ms", "s", 1n, K, "ms|m(?:illi)?[- ]?sec(?:ond)?s?"],
    ["s", "s", 1n, 1n, "s|sec(?:ond)?s?"],
    ["min", "s", 60n, 1n, "min|minutes?"],
    ["h", "s", 3600n, 1n, "h|hours?"],
    ["mOhm", "Ohm", 1n, K, "m(?:illi)?[- ]?ohms?"],
    ["kOhm", "Ohm", K, 1n, "k(?:ilo)?[- ]?ohms?"],
    ["Ohm", "Ohm", 1n, 1n, "ohms?"],
    ["%", "%", 1n, 1n, "%|percent(?:age)?"],
    ["°C", "°C", 1n, 1n, "(?:° ?|deg(?:rees?)? )?c(?:elsius)?"],
  ];

/** The source of a pattern for any unit's word. It needs the `i` flag. */
export const UNIT_PATTERN = `(?:${UNITS.map((unit) => unit[4]).join("|")})(?![a-z0-9])`;

const named = new Map<string, Quantity | undefined>();

/** One of the unit that a word names. */
export function unitNamed(word: string): Quantity | undefined {
  return named.getOrInsertComputed(word.toLowerCase(), () => {
    const unit = UNITS.find(([symbol]) => symbol === word) ??
      UNITS.find((unit) => new RegExp(`^(?:${unit[4]})$`, "i").test(word));
    return unit && { symbol: unit[0], base: unit[1], numerator: unit[2], denominator: unit[3] };
  });
}

/** A quantity times `12`, `-1.35` or `1/8`. */
export function times(number: string | bigint, quantity: Quantity): Quantity {
  const [top, divisor = "1"] = `${number}`.split("/");
  const [whole, decimals = ""] = top.split(".");
  return {
    ...quantity,
    numerator: quantity.numerator * BigInt(whole + decimals),
    denominator: quantity.denominator * BigInt(divisor) * 10n ** BigInt(decimals.length),
  };
}

/** `45W`, `-80mV` or `1.35 V`; undefined for any other word. */
export function parseQuantity(word: string): Quantity | undefined {
  const [, number, name] =
    /^([-+]?(?:\d{1,20}(?:\.\d{1,12})?|\.\d{1,12})) ?([^\d. ][^\d.]{0,19})$/.exec(word) ?? [];
  const unit = name === undefined ? undefined : unitNamed(name);
  return unit && times(number, unit);
}

export function sameQuantity(a: Quantity, b: Quantity): boolean {
  return a.base === b.base && a.numerator * b.denominator === b.numerator * a.denominator;
}

/** How many whole units a quantity holds, and whether nothing is left over. Both must have one base. */
export function countIn(quantity: Quantity, unit: Quantity): { count: bigint; isExact: boolean } {
  const [top, bottom] = [quantity.numerator * unit.denominator, quantity.denominator * unit.numerator];
  return { count: top / bottom, isExact: top % bottom === 0n };
}

/** People speak of watts and megahertz, whatever the form counts in. */
const USUAL = new Map([["mW", "W"], ["kHz", "MHz"], ["Hz", "MHz"]]);
const DECIMALS = 9;

/** `45 W` or `-80 mV`, which `parseQuantity` reads back once the space is gone. */
export function formatQuantity(quantity: Quantity): string {
  const usual = unitNamed(USUAL.get(quantity.symbol) ?? quantity.symbol)!;
  const unit = countIn(quantity, usual).count === 0n ? unitNamed(quantity.symbol)! : usual;
  const { count } = countIn(times(10n ** BigInt(DECIMALS), quantity), unit);
  const digits = `${count < 0n ? -count : count}`.padStart(DECIMALS + 1, "0");
  const decimals = digits.slice(-DECIMALS).replace(/0+$/, "");
  return `${count < 0n ? "-" : ""}${digits.slice(0, -DECIMALS)}${decimals && `.${decimals}`} ${unit.symbol}`;
}
