// The verifier's tests as one file, as each file costs every mutant a worker of its own.
import.meta.glob('../safety/*.test.ts', { eager: true });
