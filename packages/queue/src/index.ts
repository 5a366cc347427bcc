export type { Job } from "./job.ts";
export { type JobInfo, JobQueue } from "./job-queue.ts";
export type { JobCopyOptions, JobSyncOptions } from "./job-spec.ts";
export type { RedisOptions } from "./redis/connect.ts";
export { type QueueWorker, startWorker, type WorkerOptions } from "./worker/worker.ts";
