/** An error like those of a system call, such as `errno("EISDIR")`. */
export function errno(code: string): Error {
  return Object.assign(new Error(code), { code });
}
