require("./start.js").start("child");
