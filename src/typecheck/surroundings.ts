import type { JobSettings } from "../config/settings.js";
import type { Resolver } from "../engine/modules/resolver.js";
import type { FileView } from "../workspace/view.js";

/** What decides the meaning of a template's imports and names, for a check as for a run. */
export interface Surroundings {
  settings: JobSettings;
  view: FileView;
  resolver: Resolver;
}
