// Takes the README's picture: `.ci/on-node 24 node scripts/vscode/screenshot.js`. presharp must be built.
import path from "node:path";
import { root, withVsCode } from "./host.js";

const files = {
  "teas.ts": 'export const teas = [{ name: "sencha", celsius: 75, minutes: 2, origin: "Japan" }];\n',
  "brewing.ts": `// PRESHARP_TEMPLATE
// <% import { teas } from "./teas" %>
// <% for (const tea of teas) { %>
// export const <%= tea.name %> = <%= tea %>;
// <% } %>
`,
};
const settings = {
  "breadcrumbs.enabled": false,
  "editor.cursorBlinking": "solid",
  "editor.lightbulb.enabled": "off",
  "workbench.colorTheme": "Dark Modern",
};
const page = { viewport: { width: 1000, height: 600 }, deviceScaleFactor: 1.5 };

await withVsCode({ files, settings, page }, async (code) => {
  await code.open("brewing.ts");
  await code.command("View: Toggle Primary Side Bar Visibility");
  await code.sees(".codelens-decoration a", "Generate with presharp");
  await code.goTo(4, 42);
  await code.type(".");
  await code.sees(".suggest-widget .monaco-list-row.focused", /celsius.*number/);
  const { x, y } = await code.find(".editor-instance").boundingBox();
  await code.page.screenshot({ path: path.join(root, "docs/completion.png"), clip: { x, y, width: 860, height: 180 } });
});
