// Preloaded under Wine. TypeScript's compiler keeps a first instance of its named pipe that it never reads. Windows gives
// that to no client, but Wine does, and the client then waits for ever. So that instance is used up first.
const fs = require("node:fs");

const { openSync } = fs;
const usedUp = new Set();

fs.openSync = (file, ...rest) => {
  if (String(file).startsWith("\\\\.\\pipe\\typescript-") && !usedUp.has(file)) {
    openSync(file, ...rest);
    usedUp.add(file);
  }
  return openSync(file, ...rest);
};
