// Each change to a job is one Lua script, so that it is atomic. Each is idempotent, since ioredis resends a command
// after a lost connection. KEYS[1] is the job's hash, and the names of its other keys start with that name.

const PRELUDE = `
local job = KEYS[1]
local open, live, outbox = job .. ':open', job .. ':live', job .. ':outbox'
local function now()
  local time = redis.call('TIME')
  return time[1] .. string.format('%03d', math.floor(time[2] / 1000))
end
local function finish(state)
  redis.call('HSET', job, 'state', state, 'finished', now())
  redis.call('UNLINK', open, live, outbox, job .. ':clashes', job .. ':extras', job .. ':orphans', job .. ':blocked', job .. ':attributes')
  for _, key in ipairs({ job, job .. ':failures', job .. ':warnings' }) do redis.call('EXPIRE', key, 30 * 86400) end
end
`;

export const SCRIPTS = {
  /** Opens a new job, or with no spec reopens a failed or cancelled one. If it cannot, it returns the job's state. */
  open: `${PRELUDE}
    local id, task, spec = ARGV[1], ARGV[2], ARGV[3]
    local state, first, created, old, target = unpack(redis.call('HMGET', job, 'state', 'first', 'created', 'spec', 'target'))
    if first == task then return false end
    if spec == '' and state ~= 'failed' and state ~= 'cancelled' then return state or 'missing' end
    redis.call('DEL', job, job .. ':failures', job .. ':warnings')
    created = created or now()
    redis.call('HSET', job, 'spec', old or spec, 'state', 'waiting', 'created', created, 'first', task, 'walks', 1)
    if target then redis.call('HSET', job, 'target', target) end
    redis.call('HSET', open, task, '')
    redis.call('ZADD', 'urlop:jobs', created, id)
    return false`,

  /** Claims a task for the run with this token. For a finished task, it returns the successors left in the outbox. */
  begin: `${PRELUDE}
    local task, token = ARGV[1], ARGV[2]
    if redis.call('HEXISTS', open, task) == 0 then return { 0, redis.call('HGET', outbox, task) or '' } end
    redis.call('HSET', open, task, token)
    redis.call('HSET', job, 'state', 'running')
    return { 1, unpack(redis.call('HMGET', job, 'failed', 'sourceEmpty', 'target', 'created')) }`,

  /** Stores a run's progress, and returns whether that run still has the claim. */
  heartbeat: `${PRELUDE}
    if redis.call('HGET', open, ARGV[1]) ~= ARGV[2] then return 0 end
    redis.call('HSET', live, ARGV[1], ARGV[3])
    return 1`,

  /**
   * Applies a task's result exactly once, and opens its successors. When no task is left it opens the first of the last
   * steps, and after those it ends the job. The successors stay in the outbox until they are known to be queued.
   */
  commit: `${PRELUDE}
    local task, token, report, successors, lastStep, channel, events = unpack(ARGV, 1, 7)
    local holder = redis.call('HGET', open, task)
    if not holder then return { 1, redis.call('HGET', outbox, task) or '', 0 } end
    if holder ~= token then return { 0 } end
    report = cjson.decode(report)
    for field, count in pairs(report.counts) do redis.call('HINCRBY', job, field, count) end
    for field, value in pairs(report.facts) do redis.call('HSET', job, field, value) end
    for at, list in ipairs(report.lists) do
      local key, isNote = job .. ':' .. list, list == 'failures' or list == 'warnings'
      if not isNote or (redis.call('LLEN', key) < 1000 and not redis.call('LPOS', key, ARGV[7 + at])) then
        redis.call('RPUSH', key, ARGV[7 + at])
      end
    end
    if events ~= '' then redis.call('PUBLISH', channel, events) end
    redis.call('HDEL', live, task)
    redis.call('HDEL', open, task)

    local count = report.successors
    if report.isFatal or (count == 0 and redis.call('EXISTS', open) == 0) then
      if report.isFatal or redis.call('HSETNX', job, 'ending', 1) == 0 then
        finish(tonumber(redis.call('HGET', job, 'failed') or 0) > 0 and 'failed' or 'done')
        redis.call('PUBLISH', channel, '[]')
        return { 1, '', 0 }
      end
      count, successors = 1, lastStep
    end
    if count == 0 then return { 1, '', 0 } end
    for at = 0, count - 1 do redis.call('HSET', open, report.stem .. at, '') end
    redis.call('HSET', outbox, task, successors)
    return { 1, successors, redis.call('HINCRBY', job, 'listed', 1) }`,

  /** Fails a job that is not over. It deletes first, since Redis lets a script that has written go on past its memory limit. */
  fail: `${PRELUDE}
    if redis.call('UNLINK', open) == 0 then return end
    redis.call('HINCRBY', job, 'failed', 1)
    redis.call('RPUSH', job .. ':failures', ARGV[1])
    finish('failed')`,

  /** Cancels a job that has not ended. It returns the previous state, and the job's open tasks. */
  cancel: `${PRELUDE}
    local state = redis.call('HGET', job, 'state')
    if state ~= 'waiting' and state ~= 'running' then return { state or 'missing', {} } end
    local tasks = redis.call('HKEYS', open)
    finish('cancelled')
    return { state, tasks }`,

  /** A job's counts, its running tasks' progress, and the failures and warnings past those that the caller has. */
  look: `${PRELUDE}
    return {
      redis.call('HMGET', job, unpack(ARGV, 3)),
      redis.call('HVALS', live),
      redis.call('LRANGE', job .. ':failures', ARGV[1], -1),
      redis.call('LRANGE', job .. ':warnings', ARGV[2], -1),
    }`,
};
