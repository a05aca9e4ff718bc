type Decorator = (target: object, key?: PropertyKey, more?: PropertyDescriptor | number) => unknown;

/** What oxc's output for `experimentalDecorators` calls, under the name that it uses. */
export const DECORATOR_HELPERS = [
  "babelHelpers",
  {
    /** No `key` stands for a class. `descriptor` is `null` for a method or an accessor, and `undefined` for a field. */
    decorate(decorators: (Decorator | undefined)[], target: object, key?: PropertyKey, descriptor?: null): unknown {
      if (key === undefined) return decorators.reduceRight((type, apply) => (apply?.(type) as object) || type, target);
      const result = decorators.reduceRight(
        (current, apply) => (apply?.(target, key, current) as PropertyDescriptor | undefined) || current,
        descriptor === null ? Object.getOwnPropertyDescriptor(target, key) : undefined,
      );
      return result && Object.defineProperty(target, key, result);
    },

    decorateParam(index: number, apply: Decorator): Decorator {
      return (target, key) => void apply(target, key, index);
    },

    /** Does nothing unless the project has loaded reflect-metadata. */
    decorateMetadata(name: string, value: unknown): Decorator | undefined {
      return (Reflect as { metadata?: (name: string, value: unknown) => Decorator }).metadata?.(name, value);
    },
  },
] as const;
