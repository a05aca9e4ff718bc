type Callable = (...values: unknown[]) => unknown;
type Observer = (values: unknown[], isNew: boolean, self?: unknown) => void;

/** Shows `before` the arguments of each call of a built-in function or class, if this Node has it. It may change them. */
export function interceptCalls(owner: object, name: string, before: Observer): void {
  const original = (owner as Record<string, Callable | undefined>)[name];
  if (!original) return;
  const { apply, construct } = Reflect;
  const proxy: Callable = new Proxy(original, {
    apply: (target, self, values) => (before(values, false, self), apply(target, self, values)),
    construct: (target, values, type) => (before(values, true), construct(target, values, type)),
  });
  Reflect.set(owner, name, proxy);
  if (original.prototype?.constructor === original) original.prototype.constructor = proxy;
}
