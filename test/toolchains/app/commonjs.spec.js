require("./suite.cjs")(require("urlop"));
