/** What presharp's own modules, such as `presharp/models`, may ask of the template that is running. */
export interface Host {
  /** The absolute path of the file that is being run. Relative paths start from its folder. */
  readonly file: string;
  /** The `--encoding` for files that are neither UTF-8 nor UTF-16. */
  readonly encoding: string | undefined;
  /** Reads a file as this run will leave it, or gives `undefined` when there is none. Either way it becomes an input. */
  read(absolutePath: string): Buffer | undefined;
  /** Whether this run changes, makes or deletes files that are not yet on disk as it will leave them. */
  readonly hasPendingChanges: boolean;
  /** The `PreSharp` object. */
  readonly api: object;
}

// On the global object, because each bundle has its own copy of this module.
const CURRENT = Symbol.for("presharp.host");
const holder = globalThis as { [CURRENT]?: Host | undefined };

/** `undefined` outside a template. Templates in one process run one at a time. */
export function currentHost(): Host | undefined {
  return holder[CURRENT];
}

export function setCurrentHost(host: Host | undefined): void {
  holder[CURRENT] = host;
}
