// The entry `urlop/queue`. The queue knows no protocol, so the built-in ones are registered for its workers here.
import "@urlop/builtins";

export * from "@urlop/queue";
