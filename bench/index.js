// `npm run bench` runs all but the peer; `npm run bench -- speed peer` runs those that are named.
import { execFileSync } from "node:child_process";
import os from "node:os";
import path from "node:path";

const USUAL = ["speed", "sharing", "scaling", "watch", "lsp", "models", "types"];
const names = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = names.find((name) => ![...USUAL, "peer"].includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${USUAL.join(", ")} and peer.`);

console.log(`Node ${process.version}, ${os.type()}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}\n`);
for (const name of names) {
  execFileSync(process.execPath, [path.join(import.meta.dirname, `${name}.js`)], { stdio: "inherit" });
}
