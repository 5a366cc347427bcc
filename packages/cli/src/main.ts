#!/usr/bin/env node
import { commandLine } from "./arguments.ts";
import { run } from "./run.ts";

// Exiting by hand, since a plugin that has left a socket or a timer behind must not hold the command.
process.exit(await run(commandLine()));
