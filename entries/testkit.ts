// The entry `urlop/testkit`. The kit knows no protocol, so the built-in ones are registered for it here.
import "@urlop/builtins";

export * from "@urlop/testkit";
