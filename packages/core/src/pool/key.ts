const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function comparable(value: unknown): unknown {
  if (Object(value) !== value) return [typeof value, String(value)];
  if (!identities.has(value as object)) identities.set(value as object, ++lastIdentity);
  return identities.get(value as object);
}

/** A map key for a list. Plain values compare by value, and functions and other objects by identity. */
export function keyOf(values: readonly unknown[]): string {
  return JSON.stringify(values.map(comparable));
}
