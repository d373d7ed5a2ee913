/** Assigns an own property, even one named `__proto__`. */
export function setOwn(object: object, key: string, value: unknown): void {
  if (key === '__proto__') defineOwn(object, key, value);
  else (object as Record<string, unknown>)[key] = value;
}

/** Gives `object` an ordinary property in front of any inherited getter or setter. */
export function defineOwn(object: object, key: string, value: unknown): void {
  const property = { value, writable: true, enumerable: true, configurable: true };
  // Other code may have defined it for good, as is often done to `req.query`, but left it writable.
  if (!Reflect.defineProperty(object, key, property))
    (object as Record<string, unknown>)[key] = value;
}

/** Replaces own properties, and returns the function that puts them back. */
export function shadow(object: object, properties: Record<string, unknown>): () => void {
  const before = Object.keys(properties).map(
    (name) => [name, Object.getOwnPropertyDescriptor(object, name)] as const,
  );
  for (const [name, value] of Object.entries(properties)) defineOwn(object, name, value);
  return () => {
    for (const [name, descriptor] of before.splice(0)) {
      if (descriptor) Object.defineProperty(object, name, descriptor);
      else Reflect.deleteProperty(object, name);
    }
  };
}
