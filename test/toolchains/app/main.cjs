require("./trial.cjs")(require("urlop"), JSON.parse(process.env.ENDS)).then((seen) =>
  console.log(JSON.stringify(seen)),
);
