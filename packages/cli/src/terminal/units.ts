const UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];

/** Such as `512 B` or `1.5 MiB`. */
export function formatBytes(bytes: number): string {
  let amount = bytes;
  let unit = 0;
  while (amount >= 999.5 && unit < UNITS.length - 1) {
    amount /= 1024;
    unit++;
  }
  return `${amount.toFixed(unit > 0 && amount < 99.95 ? 1 : 0)} ${UNITS[unit]}`;
}

/** Such as `0:07` or `2:05:30`. */
export function formatSeconds(seconds: number): string {
  const whole = Math.round(seconds);
  const two = (number: number): string => `${Math.floor(number) % 60}`.padStart(2, "0");
  return whole < 3600
    ? `${Math.floor(whole / 60)}:${two(whole)}`
    : `${Math.floor(whole / 3600)}:${two(whole / 60)}:${two(whole)}`;
}

/** Such as `1 file` or `2 files`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
