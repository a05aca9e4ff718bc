// This code runs while built-in functions may be replaced, so it uses those that it took at the start, and plain loops.
const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, isExtensible, ownKeys } = Reflect;
const { is } = Object;

type Property = PropertyDescriptor | undefined;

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

  constructor(target: object) {
    this.#target = target as Record<PropertyKey, unknown>;
    this.#prototype = getPrototypeOf(target);
    this.#isExtensible = isExtensible(target);
    this.#read();
  }

  /** Adds to `changes` what differs now, and remembers that. False where the object has changed for good. */
  update(changes: Change[]): boolean {
    const target = this.#target;
    if (!this.#isCurrent()) {
      const keys = this.#keys;
      const properties = this.#properties;
      const earlier: Record<PropertyKey, Property> = { __proto__: null } as never;
      const compare = (key: PropertyKey): void => {
        const change = { target, key, before: earlier[key], after: getOwnPropertyDescriptor(target, key) };
        if (!isSame(change.before, change.after) && !isLazyLoad(change)) changes[changes.length] = change;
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

  #isCurrent(): boolean {
    const target = this.#target;
    const keys = ownKeys(target);
    if (keys.length !== this.#keys.length) return false;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as PropertyKey;
      if (key !== this.#keys[index]) return false;
      if (!isSame(this.#properties[index], getOwnPropertyDescriptor(target, key))) return false;
    }
    return true;
  }

  #read(): void {
    const keys = (this.#keys = ownKeys(this.#target));
    this.#properties = [];
    for (let index = 0; index < keys.length; index++) {
      this.#properties[index] = getOwnPropertyDescriptor(
        this.#target,
        keys[index] as PropertyKey,
      ) as PropertyDescriptor;
    }
  }
}

/** False where the object does not allow it. */
export function setProperty(target: object, key: PropertyKey, property: Property): boolean {
  return property ? defineProperty(target, key, property) : deleteProperty(target, key);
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

/** Node defines many values by a getter that replaces itself when it is first read. */
function isLazyLoad({ target, key, before, after }: Change): boolean {
  if (!before?.get || !after || after.get) return false;
  const value: unknown = before.get.call(target);
  defineProperty(target, key, after);
  return is(value, after.value);
}
