/** More instances than a model can gain while a branch is open, and still within the 31 bits that other programs allow. */
const GAP = 1_000_000_000;

/**
 * The first number for what a branch creates, given main's next number at the fork. The two never meet, so an instance
 * of main has its own number on the branch too, and a merge gives the branch's instances new ones.
 */
export const firstBranchNumber = (nextIdAtFork: number): number => nextIdAtFork + GAP;
