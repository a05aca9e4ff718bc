// This code runs while built-in functions may be replaced, so it uses those that it took at the start, and plain loops.
const { defineProperty, getOwnPropertyDescriptor, getPrototypeOf, isExtensible, ownKeys } = Reflect;
const { assign, hasOwn, is, keys: enumerableKeys, getOwnPropertySymbols } = Object;
const { env: environment } = process;
const TAKES_NOTHING: object = Object.freeze(Object.create(null));

export type Property = PropertyDescriptor | undefined;

export interface Change {
  target: object;
  key: PropertyKey;
  before: Property;
  after: Property;
}

/** The own properties of one object, as they were last seen. */
export class Snapshot {
  readonly #target: Record<PropertyKey, unknown>;
  readonly #prototype: object | null;
  readonly #isExtensible: boolean;
  #keys: PropertyKey[] = [];
  #properties: PropertyDescriptor[] = [];
  /** Each key that holds a plain value, and then that value. */
  #values: unknown[] = [];
  /** The keys that cannot be assigned. One that is deleted and then assigned shows by being enumerable. */
  #readOnly: string[] = [];
  /** The indexes of the other properties that can change. */
  #accessors: number[] = [];
  /** Absent where none is enumerable, as in most built-in objects. */
  #keyCount: number | undefined;
  /** To be set when a property is defined. What assignment and `delete` do is seen without that. */
  isRedefined = false;

  constructor(target: object) {
    this.#target = target as Record<PropertyKey, unknown>;
    this.#prototype = getPrototypeOf(target);
    this.#isExtensible = isExtensible(target);
    this.#read();
  }

  /** Adds to `changes` what differs now, and remembers that. False where the object has changed for good. */
  update(changes: Change[]): boolean {
    const target = this.#target;
    if (this.isRedefined || !this.#isCurrent()) {
      const keys = this.#keys;
      const properties = this.#properties;
      const earlier: Record<PropertyKey, Property> = { __proto__: null } as never;
      const compare = (key: PropertyKey): void => {
        const change = { target, key, before: earlier[key], after: getOwnPropertyDescriptor(target, key) };
        if (isSame(change.before, change.after) || isLazyLoad(change) || isVolatile(change)) return;
        changes[changes.length] = change;
      };
      for (let index = 0; index < keys.length; index++) earlier[keys[index] as PropertyKey] = properties[index];
      for (let index = 0; index < keys.length; index++) compare(keys[index] as PropertyKey);
      this.#read();
      for (let index = 0; index < this.#keys.length; index++) {
        const key = this.#keys[index] as PropertyKey;
        if (!earlier[key]) compare(key);
      }
    }
    return getPrototypeOf(target) === this.#prototype && isExtensible(target) === this.#isExtensible;
  }

  /** This runs for every built-in object after every job. Reading all descriptors would take longer than most jobs. */
  #isCurrent(): boolean {
    const target = this.#target;
    const values = this.#values;
    for (let index = 0; index < values.length; index += 2) {
      if (!is(target[values[index] as PropertyKey], values[index + 1])) return false;
    }
    const readOnly = this.#readOnly;
    for (let index = 0; index < readOnly.length; index++) {
      if (!hasOwn(target, readOnly[index] as string)) return false;
    }
    for (let place = 0; place < this.#accessors.length; place++) {
      const index = this.#accessors[place] as number;
      const now = getOwnPropertyDescriptor(target, this.#keys[index] as PropertyKey);
      if (!isSame(this.#properties[index], now)) return false;
    }
    return this.#keyCount === undefined ? !hasEnumerable(target) : countKeys(target) === this.#keyCount;
  }

  #read(): void {
    const target = this.#target;
    const keys = (this.#keys = ownKeys(target));
    const properties: PropertyDescriptor[] = (this.#properties = []);
    const values: unknown[] = (this.#values = []);
    const readOnly: string[] = (this.#readOnly = []);
    const accessors: number[] = (this.#accessors = []);
    let isAnyEnumerable = false;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as PropertyKey;
      const property = (properties[index] = getOwnPropertyDescriptor(target, key) as PropertyDescriptor);
      if (property.enumerable) isAnyEnumerable = true;
      if (!property.configurable && !property.writable) continue;
      const isReadOnly = !property.writable && !property.set && !property.enumerable;
      if (isReadOnly && typeof key === "string") readOnly[readOnly.length] = key;
      else if (property.value === undefined) accessors[accessors.length] = index;
      else {
        values[values.length] = key;
        values[values.length] = property.value;
      }
    }
    this.#keyCount = isAnyEnumerable ? countKeys(target) : undefined;
    this.isRedefined = false;
  }
}

/** One pass over names and symbols, which lists neither. */
function hasEnumerable(target: object): boolean {
  try {
    assign(TAKES_NOTHING, target);
    return false;
  } catch {
    return true;
  }
}

/** Counts the keys that an assignment can add. The system is asked about each variable that is listed as enumerable. */
function countKeys(target: object): number {
  if (target === environment) return ownKeys(target).length;
  return enumerableKeys(target).length + getOwnPropertySymbols(target).length;
}

function isSame(first: Property, second: Property): boolean {
  if (!first || !second) return first === second;
  return (
    is(first.value, second.value) &&
    first.get === second.get &&
    first.set === second.set &&
    first.writable === second.writable &&
    first.enumerable === second.enumerable &&
    first.configurable === second.configurable
  );
}

/** Bun has properties that look plain, and give a new object at each read. */
function isVolatile({ target, key, after }: Change): boolean {
  return after?.value !== undefined && !is(after.value, getOwnPropertyDescriptor(target, key)?.value);
}

/** Node defines many values by a getter that replaces itself when it is first read. */
function isLazyLoad({ target, key, before, after }: Change): boolean {
  if (!before?.get || !after || after.get) return false;
  try {
    return is(before.get.call(target), after.value);
  } catch {
    // The getter of a prototype wants an instance.
    return false;
  } finally {
    defineProperty(target, key, after);
  }
}
