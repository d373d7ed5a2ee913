/** Seeded and quick by default. FUZZ_RUNS multiplies the runs, and FUZZ_SEED picks others. */
export function runs(count) {
  return {
    seed: Number(process.env.FUZZ_SEED ?? 20260301),
    numRuns: count * Number(process.env.FUZZ_RUNS ?? 1),
  };
}
