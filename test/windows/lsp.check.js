import assert from "node:assert/strict";
import { Editor } from "../node_modules/presharp/test/lsp/client.js";
import { check, region } from "./support.js";

/** VS Code writes the drive letter small, and escapes its colon. */
class Code extends Editor {
  uriOf(name) {
    return super.uriOf(name).replace(/^file:\/\/\/(\w):/, (_, drive) => `file:///${drive.toLowerCase()}%3A`);
  }
}

check("the language server checks, completes, follows and generates, in the editor's spelling", async (project) => {
  project.write({ "package.json": "{}", "lib/sizes.ts": "export const sizes = [1, 2];\n", "src/a.ts": "" });
  const editor = new Code(project.dir, ["--stdio"]);
  try {
    const capabilities = {
      workspace: { applyEdit: true, workspaceEdit: { documentChanges: true, resourceOperations: ["create"] } },
    };
    await editor.connection.sendRequest("initialize", { processId: null, rootUri: editor.uriOf(""), capabilities });
    const template = (value) => region('<% import { sizes } from "../lib/sizes" %>', `<%= ${value} %>`);
    assert.deepEqual(await editor.check("src/a.ts", template("sizes.nope")), ["3:14 nope: TS2339"]);
    assert.equal(editor.published.get("src/a.ts").uri, editor.uriOf("src/a.ts"));
    assert.ok((await editor.labels(editor.at("src/a.ts", "sizes.‸nope"))).includes("length"));

    editor.type("lib/sizes.ts", "export const sizes = [1, 2, 3];\n");
    assert.deepEqual(await editor.check("src/a.ts", template("sizes.length")), []);
    const definitions = await editor.ask("definition", editor.at("src/a.ts", "‸sizes.length"));
    assert.deepEqual(
      definitions.map(({ uri }) => uri),
      [editor.uriOf("lib/sizes.ts")],
    );
    const references = await editor.ask("references", {
      ...editor.at("src/a.ts", "‸sizes.length"),
      context: { includeDeclaration: true },
    });
    assert.deepEqual(editor.places(references), [
      "lib/sizes.ts:1:14 sizes",
      "src/a.ts:2:16 sizes",
      "src/a.ts:3:8 sizes",
    ]);

    await editor.run("presharp.generate", editor.uriOf("src/a.ts"));
    assert.match(editor.text("src/a.ts"), /Generated\n3\n/, editor.messages.join());
    assert.equal(await editor.stop(), 0);
  } finally {
    editor.child.kill();
  }
});
