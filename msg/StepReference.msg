string arm
# Counts that arm's steps from 0.
uint32 step
