// The verifier's tests as one file, as each file costs every mutant a worker of its own.
import.meta.glob('../planning/verify/*.test.ts', { eager: true });
