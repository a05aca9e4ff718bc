// PRESHARP_TEMPLATE
// <%@ EntryPoint Statement="main()" %>

import { PreSharp } from "presharp/template";
import { kebabCase } from "presharp/text";
import { ViewModel } from "./view-model.presharp.js";

export function main(): void {
  for (const view of PreSharp.readData("views.xml").children) {
    PreSharp.withOutput(`generated/${kebabCase(view.attributes.name)}.ts`, () => new ViewModel(view).write());
  }
}
