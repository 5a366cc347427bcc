// Redis does not undo a script that is refused halfway, so a worker finds out at its start what it may run.
import { amendError } from "@urlop/core";
import { isLasting, PROBE_KEY } from "./connect.ts";
import { SCRIPTS } from "./scripts.ts";
import type { Store } from "./store.ts";

/** What BullMQ's scripts call to queue a task and to take one. */
const OF_BULLMQ = "DEL GET HMSET INCR LPUSH LREM RPOPLPUSH SADD SET SREM XADD ZADD ZPOPMIN ZRANGEBYSCORE ZREM";
const OWN = Object.values(SCRIPTS).flatMap((lua) => lua.match(/(?<=redis\.call\(')\w+/g) ?? []);

/**
 * Runs each command on a key of its own, with more and more arguments until their number is right. UNLINK is the first,
 * so that nothing is left behind. It returns each command with its error, if it had one.
 */
const TRY_ALL = `
local failures = {}
for at = 2, #ARGV do
  local words, reply = { ARGV[at] }
  repeat
    reply = redis.pcall(unpack(words))
    local failure = type(reply) == 'table' and reply.err
    if failure and not failure:find('rong number of arg') then table.insert(failures, { ARGV[at], failure }) end
    table.insert(words, ARGV[at] == 'PUBLISH' and ARGV[1] or KEYS[1])
  until not (failure and failure:find('rong number of arg')) or #words > 6
  if type(redis.pcall('UNLINK', KEYS[1])) == 'table' then break end
end
return failures`;

/** Throws if Redis forbids or lacks a command that a worker's scripts need. */
export async function assertCommandsAllowed(store: Store): Promise<void> {
  const { redis, failure } = store.connection;
  const names = new Set(["UNLINK", ...OWN, ...OF_BULLMQ.split(" ")]);
  const failures = await redis.eval(TRY_ALL, 1, PROBE_KEY, store.channel("probe"), ...names);
  for (const [name, text] of failures as [string, string][]) {
    const error = failure(new Error(text));
    if (!isLasting(error)) continue;
    const cause = error.code === "Unsupported" ? "Redis 6.2 and later have" : "its Redis user may not run";
    throw amendError(error, {
      message: `the queue at ${error.url}: a worker needs ${name}, which ${cause}`,
      detail: text,
    });
  }
}
