import * as urlop from "urlop";
import trial from "./trial.cjs";

trial(urlop, JSON.parse(process.env.ENDS)).then((seen) => console.log(JSON.stringify(seen)));
