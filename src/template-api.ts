import { currentHost } from "./engine/api/host.js";
import type { PreSharp as Api } from "./engine/api/types.js";

export type { XmlElement } from "./engine/api/types.js";
export type PreSharp = Api;

/** The running template's `PreSharp` object. */
export const PreSharp: PreSharp = new Proxy({} as PreSharp, {
  get(_target, name) {
    const host = currentHost();
    if (!host) throw new Error("PreSharp works only while presharp is running a template.");
    return Reflect.get(host.api, name) as unknown;
  },
});
