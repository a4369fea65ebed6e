// A file of numbered JSON records, any of which is read without the others, and the ways to put objects in it.
// Its bytes are the count of records, where each one ends (both as little-endian 32-bit words), then the records.

const WORD_BYTES = 4;
const NEWLINE = 0x0A;

/** Turns one kind of value into JSON and back. JSON's null is kept for a field that is absent. */
export interface Codec<Value> {
  write(value: Value, records: RecordWriter): unknown;
  read(json: unknown, records: RecordReader): Value;
}

export class RecordWriter {
  readonly #lines: string[] = [];
  readonly #numbers = new Map<object, number>();
  readonly #byContent = new Map<string, number>();
  readonly #byValue = new Map<unknown, number>();
  readonly #waiting: [number: number, value: object, codec: Codec<object>][] = [];

  /** The number of a record that `put` fills later. */
  reserve(): number {
    return this.#lines.push("null") - 1;
  }

  put<Value>(number: number, value: Value, codec: Codec<Value>): number {
    const json = codec.write(value, this);
    this.#lines[number] = JSON.stringify(json);
    return number;
  }

  /** The number of an object's one record. It is written later, since objects may lead on to each other without end. */
  numberOf<Value extends object>(value: Value, codec: Codec<Value>): number {
    let number = this.#numbers.get(value);
    if (number === undefined) {
      this.#numbers.set(value, number = this.reserve());
      this.#waiting.push([number, value, codec]);
    }
    return number;
  }

  /** The number of the one record that has a value's content. */
  intern<Value>(value: Value, codec: Codec<Value>): number {
    let number = this.#byValue.get(value);
    if (number === undefined) {
      const line = JSON.stringify(codec.write(value, this));
      number = this.#byContent.getOrInsert(line, this.#lines.length);
      if (number === this.#lines.length) this.#lines.push(line);
      this.#byValue.set(value, number);
    }
    return number;
  }

  finish(): Uint8Array {
    for (let next; (next = this.#waiting.pop());) this.put(next[0], next[1], next[2]);
    const count = this.#lines.length, start = WORD_BYTES * (count + 1);
    const text = new TextEncoder().encode(this.#lines.join("\n") + "\n");
    const bytes = new Uint8Array(start + text.length), words = new DataView(bytes.buffer);
    bytes.set(text, start);
    words.setUint32(0, count, true);
    for (let word = 1, end = start; word <= count; word++) {
      end = bytes.indexOf(NEWLINE, end) + 1;
      words.setUint32(WORD_BYTES * word, end, true);
    }
    return bytes;
  }
}

export class RecordReader {
  readonly #bytes: Uint8Array;
  readonly #words: DataView;
  readonly #decoder = new TextDecoder();
  readonly #objects = new Map<number, object>();
  readonly #interned = new Map<number, unknown>();
  readonly #waiting: [number: number, blank: object, codec: ObjectCodec<object>][] = [];

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** A record's value, with every object that it leads to. */
  get<Value>(number: number, codec: Codec<Value>): Value {
    const value = codec.read(this.#json(number), this);
    for (let next; (next = this.#waiting.pop());) next[2].fill(next[1], this.#json(next[0]), this);
    return value;
  }

  /** The one object of a record. It is blank until the `get` that led to it returns. */
  objectAt<Value extends object>(number: number, codec: ObjectCodec<Value>): Value {
    let value = this.#objects.get(number);
    if (!value) {
      this.#objects.set(number, value = codec.blank());
      this.#waiting.push([number, value, codec]);
    }
    return value as Value;
  }

  internedAt<Value>(number: number, codec: Codec<Value>): Value {
    let value = this.#interned.get(number);
    if (value === undefined) this.#interned.set(number, value = codec.read(this.#json(number), this));
    return value as Value;
  }

  #json(number: number): unknown {
    const before = this.#words.getUint32(WORD_BYTES * number, true);
    const start = number === 0 ? WORD_BYTES * (before + 1) : before;
    const end = this.#words.getUint32(WORD_BYTES * (number + 1), true);
    return JSON.parse(this.#decoder.decode(this.#bytes.subarray(start, end)));
  }
}

/** One whose object can exist before its content is read. */
export interface ObjectCodec<Value> extends Codec<Value> {
  blank(): Value;
  fill(blank: Value, json: unknown, records: RecordReader): void;
}

/** For what is JSON already. */
export function plain<Value>(): Codec<Value> {
  return { write: (value) => value, read: (json) => json as Value };
}

export function nullable<Value extends object | number | string>(codec: Codec<Value>): Codec<Value | null> {
  return {
    write: (value, records) => value === null ? false : codec.write(value, records),
    read: (json, records) => json === false ? null : codec.read(json, records),
  };
}

export function list<Item>(item: Codec<Item>): ObjectCodec<readonly Item[]> {
  return {
    write: (items, records) => items.map((each) => item.write(each, records)),
    read: (json, records) => (json as unknown[]).map((each) => item.read(each, records)),
    blank: () => [],
    fill(blank, json, records) {
      for (const each of json as unknown[]) (blank as Item[]).push(item.read(each, records));
    },
  };
}

type KeyOf<Value> = Value extends unknown ? keyof Value : never;
type FieldOf<Value, Key> = Value extends unknown ? Key extends keyof Value ? Value[Key] : never : never;

/** A codec for every field, so that one which is added to a type cannot be forgotten here. */
export type Fields<Value> = { [Key in KeyOf<Value>]: Codec<Exclude<FieldOf<Value, Key>, undefined>> };

/** An object as the list of its fields' values. Name last those that are mostly absent, and they take no room. */
export function fields<Value extends object>(table: Fields<Value>): ObjectCodec<Value> {
  const keys = Object.keys(table), codecs: Codec<unknown>[] = Object.values(table);
  const fill = (blank: Value, json: unknown, records: RecordReader) => {
    const values = json as unknown[], object = blank as Record<string, unknown>;
    for (let at = 0; at < values.length; at++) {
      if (values[at] !== null) object[keys[at]] = codecs[at].read(values[at], records);
    }
    return blank;
  };
  return {
    write(object, records) {
      const values: unknown[] = [];
      for (let at = 0; at < keys.length; at++) {
        const value = (object as Record<string, unknown>)[keys[at]];
        if (value === undefined) continue;
        while (values.length < at) values.push(null);
        values.push(codecs[at].write(value, records));
      }
      return values;
    },
    read: (json, records) => fill({} as Value, json, records),
    blank: () => ({} as Value),
    fill,
  };
}

/** For content that often repeats, and is written once. Two interned codecs must read the same JSON alike. */
export function interned<Value>(codec: Codec<Value>): Codec<Value> {
  return {
    write: (value, records) => records.intern(value, codec),
    read: (json, records) => records.internedAt(json as number, codec),
  };
}

/** An object with a record of its own, which stays one object however many hold it. */
export function shared<Value extends object>(codec: () => ObjectCodec<Value>): Codec<Value> {
  return {
    write: (value, records) => records.numberOf(value, codec()),
    read: (json, records) => records.objectAt(json as number, codec()),
  };
}
