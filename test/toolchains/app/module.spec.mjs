import * as urlop from "urlop";
import suite from "./suite.cjs";

suite(urlop);
