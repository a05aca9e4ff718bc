/** What presharp's own modules, such as `presharp/models`, may ask of the template that is running. */
export interface Host {
  /** The absolute path of the file that is being run. Relative paths start from its folder. */
  readonly file: string;
  /** The `--encoding` for files that are neither UTF-8 nor UTF-16. */
  readonly encoding: string | undefined;
  /** Reads a file as this run will leave it, or gives `undefined` when there is none. Either way it becomes an input. */
  read(absolutePath: string): Buffer | undefined;
  /** Makes a file an input without reading it. */
  track(absolutePath: string): void;
  /** The files that match, from `folder` and as this run will leave them. The list becomes an input. */
  glob(folder: string, patterns: string[]): string[];
  /** What an import in the file `from` stands for: a real path, or the name of a built-in module. It may throw. */
  resolve(specifier: string, from: string): string;
  /** The tsconfig that applies to a file, followed by those that it extends. */
  tsconfigsOf(file: string): string[];
  /** The milliseconds until the template is stopped. */
  timeLeft(): number;
  /** Shared by the templates of one run. A template gets only copies of what is kept here. */
  readonly memory: Map<string, unknown>;
  /** Where results may be kept between runs. It may not exist, or be read-only. */
  readonly cacheFolder: string;
  /** Runs `body` without taking its reads of the clock and of random sources for the template's. */
  unrecorded<Result>(body: () => Promise<Result>): Promise<Result>;
  /** Warns at the running call of a preset. With `ifSilent`, only if the template ends without having written anything. */
  warnOfPreset(message: string, options?: { ifSilent: boolean }): void;
  /** The `PreSharp` object. */
  readonly api: object;
}

// On the global object, because each bundle has its own copy of this module.
const CURRENT = Symbol.for("presharp.host");
const holder = ((globalThis as { [CURRENT]?: { host?: Host | undefined } })[CURRENT] ??= {});

/** `undefined` outside a template. Templates in one process run one at a time. */
export function currentHost(): Host | undefined {
  return holder.host;
}

export function setCurrentHost(host: Host | undefined): void {
  holder.host = host;
}
