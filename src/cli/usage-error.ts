/** A call that cannot be carried out. The command prints its message, and exits with 2. */
export class UsageError extends Error {}
