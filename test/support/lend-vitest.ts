// The built ES-module entry of the test kit does this for its users. The tests here import the source.
import * as vitest from "vitest";
import { useVitest } from "../../packages/testkit/src/runner.ts";

useVitest(vitest);
